namespace Logherd.Server.Tests;

/// <summary>What starts a pipeline: a push to a branch or, with a <see cref="Target"/>, a pull request.</summary>
internal sealed record Trigger(string Branch, string Head)
{
    public string? Target { get; init; }

    /// <summary>The target's commit that the event names, which may lag.</summary>
    public string? EventBase { get; init; }

    /// <summary>The merge that is tested in place of the head.</summary>
    public string? Merge { get; init; }

    /// <summary>The owner of the fork that the branch is in.</summary>
    public string? Fork { get; init; }

    /// <summary>GitHub's name for the event, where it is not the usual one.</summary>
    public string? Event { get; init; }

    /// <summary>For an event that checks out neither the head nor its merge.</summary>
    public string? DefaultTip { get; init; }

    public string Commit => DefaultTip ?? Merge ?? Head;
}

/// <summary>
/// A team's origin repository and its Logherd server. Each file under <c>tests/</c> is a test: <c>ok</c> passes,
/// <c>needs PATH</c> passes if that file exists, and any other text is the message of its failure.
/// </summary>
internal sealed class Forge : IAsyncDisposable
{
    private readonly Workspace _origin = new();
    private readonly List<Workspace> _checkouts = [];
    private int _commits;
    private int _runs;

    private Forge(TestServer server, string defaultBranch)
    {
        Server = server;
        DefaultBranch = defaultBranch;
    }

    public TestServer Server { get; }

    public string DefaultBranch { get; }

    /// <summary>The default branch begins with the passing tests <c>cart</c>, <c>login</c> and <c>search</c>.</summary>
    public static async Task<Forge> StartAsync(string defaultBranch = "main")
    {
        var forge = new Forge(await TestServer.StartAsync(), defaultBranch);
        forge._origin.Commit(defaultBranch, origin: "unused");
        forge._origin.Git("config", "uploadpack.allowAnySHA1InWant", "true");
        forge.Push(defaultBranch, "tests/cart=ok", "tests/login=ok", "tests/search=ok");
        return forge;
    }

    public string TipOf(string branch) => _origin.Git("rev-parse", $"refs/heads/{branch}");

    public string ForkPointOf(Trigger push) => _origin.Git("merge-base", DefaultBranch, push.Head);

    /// <summary>Adds a commit to a branch. A new branch starts at the tip of the default one.</summary>
    /// <param name="branch">Its name.</param>
    /// <param name="changes">Each is <c>PATH=CONTENT</c>, or only a path to delete.</param>
    public Trigger Push(string branch, params string[] changes)
    {
        var isNew = _origin.Git("branch", "--list", branch) == "";
        _origin.Git(isNew ? ["switch", "--quiet", "--create", branch, DefaultBranch] : ["switch", "--quiet", branch]);
        foreach (var change in changes.Select(change => change.Split('=', 2)))
        {
            if (change is [var path, var content])
            {
                _origin.Write(path, content);
            }
            else
            {
                File.Delete(Path.Combine(_origin.Folder, change[0]));
            }
        }

        _origin.Git("add", "--all");
        return new Trigger(branch, Record("commit", "--allow-empty"));
    }

    /// <summary>A pull request whose head is tested as it is.</summary>
    public Trigger Propose(Trigger push) => push with { Target = DefaultBranch, EventBase = TipOf(DefaultBranch) };

    /// <summary>A pull request that is tested as a merge into the default branch, or into another commit.</summary>
    public Trigger ProposeMerged(Trigger push, string? onto = null) =>
        Propose(push) with { Merge = Merge(onto ?? DefaultBranch, push.Head) };

    /// <summary>Jenkins merges the other way round, and under its own name.</summary>
    public Trigger ProposeMergedByJenkins(Trigger push) => Propose(push) with
    {
        Merge = Merge(push.Head, DefaultBranch, "-c", "user.name=Jenkins", "-c", "user.email=nobody@nowhere"),
    };

    /// <summary>An entry of GitHub's merge queue, at its front or behind another.</summary>
    public Trigger Enqueue(Trigger push, Trigger? behind = null)
    {
        var below = behind?.Head ?? TipOf(DefaultBranch);
        var branch = $"gh-readonly-queue/{DefaultBranch}/pr-{_commits}-{below}";
        return new Trigger(branch, Merge(below, push.Head)) { Event = "merge_group", EventBase = below };
    }

    /// <summary>Moves the default branch to an entry of the queue.</summary>
    public Trigger Land(Trigger entry)
    {
        _origin.Git("switch", "--quiet", "--force-create", DefaultBranch, entry.Head);
        return new Trigger(DefaultBranch, entry.Head);
    }

    /// <summary>A new run, whose jobs make shallow clones unless it is told otherwise.</summary>
    public Pipeline Start(CiSystem system, Trigger trigger) => new(this, system, trigger, Run: 100 + ++_runs);

    /// <summary>Pushes to the default branch, and runs its tests.</summary>
    public async Task<Trigger> BuildDefaultAsync(CiSystem system, params string[] changes)
    {
        var push = Push(DefaultBranch, changes);
        await Start(system, push).Job().TestAsync();
        return push;
    }

    public Workspace Clone(string commit, bool isFull)
    {
        var checkout = new Workspace(Server);
        _checkouts.Add(checkout);
        checkout.Git("init", "--quiet", "--initial-branch", "unborn");
        checkout.Git("remote", "add", "origin", new Uri(_origin.Folder).AbsoluteUri);
        if (isFull)
        {
            checkout.Git("fetch", "--quiet", "origin", "+refs/heads/*:refs/remotes/origin/*", commit);
            checkout.Git("remote", "set-head", "origin", DefaultBranch);
        }
        else
        {
            checkout.Git("fetch", "--quiet", "--depth=1", "origin", commit);
        }

        checkout.Git("switch", "--quiet", "--detach", commit);
        return checkout;
    }

    public async Task<JsonElement> ReadPushAsync(Trigger push) =>
        (await Server.GetAsync($"{TestClient.P}/pushes/{push.Head}")).Expect(200).Json;

    public async ValueTask DisposeAsync()
    {
        _checkouts.ForEach(checkout => checkout.Dispose());
        _origin.Dispose();
        await Server.DisposeAsync();
    }

    private string Merge(string first, string second, params string[] settings)
    {
        _origin.Git("switch", "--quiet", "--detach", first);
        var merge = Record([.. settings, "merge", "--no-ff", second]);
        _origin.Git("update-ref", $"refs/merges/{_commits}", merge);
        return merge;
    }

    /// <summary>Runs a command that makes a commit, a minute after the one before.</summary>
    private string Record(params string[] command)
    {
        _origin.CommitTime += TimeSpan.FromMinutes(1);
        _origin.Git([.. command, "--quiet", "--message", $"Change {++_commits}"]);
        return _origin.Git("rev-parse", "HEAD");
    }
}
