using System.Globalization;
using Logherd.Client;
using Logherd.Commands.Ci;

namespace Logherd.Commands.Import;

/// <summary>A commit on a branch's first-parent chain, and the time that puts its push in order.</summary>
internal sealed record HistoryCommit(string Id, DateTimeOffset PushedAt);

/// <summary>Reads a branch as pushes: one for each first-parent commit, with the commits that it merged.</summary>
internal sealed class GitHistory(GitCheckout git, string branch)
{
    /// <summary>Keeps the merge of a whole other history within what one request can carry.</summary>
    private const int MaxCommitsPerPush = 2000;

    /// <summary>The options overrule what a user's configuration would add.</summary>
    private static readonly string[] LogCommand = ["log", "-z", "--reverse", "--no-show-signature", "--encoding=UTF-8"];

    /// <summary>
    /// The branch that the server will take for the default branch, if that is another than this one.
    /// </summary>
    public string? FindOtherMainBranch() =>
        Array.Find(MainBranches.Common, name => name == branch || git.FindTip(name) is not null) is { } main
            && main != branch
            ? main
            : null;

    /// <summary>
    /// Oldest first. A rebase gives many commits one second and clocks can be wrong, so each gets a later time than its
    /// parent, and none a time that is still to come.
    /// </summary>
    public List<HistoryCommit> ReadFirstParents(string name)
    {
        var tip = git.FindTip(name) ?? throw new UsageException($"The repository has no branch '{name}' with commits.");
        var now = DateTimeOffset.UtcNow;
        var time = DateTimeOffset.UnixEpoch;
        var chain = new List<HistoryCommit>();
        foreach (var fields in Log("%H%n%ct", "--first-parent", tip))
        {
            var committed = TimeOf(fields[1]);
            time = committed > time && committed <= now ? committed.Value : time.AddMilliseconds(1);
            chain.Add(new HistoryCommit(fields[0], time));
        }

        return chain;
    }

    /// <summary>The pushes for consecutive commits of the first-parent chain.</summary>
    /// <param name="batch">Oldest first.</param>
    /// <param name="parent">The commit before them, if there is one.</param>
    public ResultSetCollection ReadPushes(HistoryCommit[] batch, HistoryCommit? parent)
    {
        string[] range = parent is null ? [batch[^1].Id] : [batch[^1].Id, $"^{parent.Id}"];
        var unclaimed = Log("%H%n%P%n%ct%n%aN <%aE>%n%B", ["--topo-order", .. range])
            .Select((fields, order) => new LoggedCommit(order, fields[1].Split(' '), ToCommit(fields)))
            .ToDictionary(logged => logged.Commit.Revision!);
        var pushes = new ResultSetCollection();
        foreach (var tip in batch)
        {
            pushes.Add(ToPush(tip, Claim(unclaimed, tip.Id)));
        }

        return pushes;
    }

    /// <summary>Takes a commit and those of its ancestors that no earlier push has, oldest first.</summary>
    private static List<Commit> Claim(Dictionary<string, LoggedCommit> unclaimed, string tip)
    {
        var claimed = new List<LoggedCommit>();
        var waiting = new Stack<string>([tip]);
        while (waiting.TryPop(out var id))
        {
            if (unclaimed.Remove(id, out var logged))
            {
                claimed.Add(logged);
                Array.ForEach(logged.Parents, waiting.Push);
            }
        }

        return [.. claimed.OrderBy(logged => logged.Order).Select(logged => logged.Commit)];
    }

    private static Commit ToCommit(string[] fields) => new()
    {
        Revision = fields[0],
        CommittedAt = TimeOf(fields[2]),
        Author = fields[3].Replace(" <>", "", StringComparison.Ordinal),
        Message = string.Join('\n', fields[4..]).TrimEnd(),
    };

    private static DateTimeOffset? TimeOf(string seconds) =>
        long.TryParse(seconds, CultureInfo.InvariantCulture, out var number)
            && StoredTime.FromSeconds(number) is { } time
            ? DateTimeOffset.FromUnixTimeMilliseconds(time)
            : null;

    private ResultSet ToPush(HistoryCommit tip, List<Commit> commits)
    {
        var push = new ResultSet { Revision = tip.Id, Branch = branch, PushedAt = tip.PushedAt };
        push.Extra[PushProperties.ImportedCommit] = true;
        foreach (var commit in commits.TakeLast(MaxCommitsPerPush))
        {
            push.Commits.Add(commit);
        }

        if (commits.Count > MaxCommitsPerPush)
        {
            push.Extra["total_commits"] = commits.Count;
        }

        return push;
    }

    /// <summary>The lines of each commit, oldest first.</summary>
    private IEnumerable<string[]> Log(string format, params string[] arguments) => git
        .Run([.. LogCommand, $"--format={format}", .. arguments, "--"])
        .Split('\0', StringSplitOptions.RemoveEmptyEntries)
        .Select(record => record.Split('\n'));

    private sealed record LoggedCommit(int Order, string[] Parents, Commit Commit);
}
