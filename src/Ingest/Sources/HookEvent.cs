using Logherd.Ingest.Collections;
using Logherd.Ingest.Pushes;

namespace Logherd.Ingest.Sources;

/// <summary>What a webhook says: a push, or why it holds none. GitLab's pushes are shaped after GitHub's.</summary>
internal sealed record HookEvent(PushSubmission? Push, string? Ignored = null)
{
    private const string BranchPrefix = "refs/heads/";

    /// <summary>Whose event it is, as <c>owner/name</c>.</summary>
    public string? Repository { get; init; }

    public static HookEvent Ignore(string why) => new(Push: null, why);

    /// <summary>Reads the fields of a push event that both hosts have.</summary>
    public static HookEvent OfPush(JsonInput body, string? defaultBranch, Func<PushSubmission, PushSubmission> complete)
    {
        var reference = body["ref"].RequiredText();
        var revision = body["after"].RequiredText(Revisions.MaxLength);
        if (!reference.StartsWith(BranchPrefix, StringComparison.Ordinal))
        {
            return Ignore($"{reference} is not a branch.");
        }

        var branch = reference[BranchPrefix.Length..];
        if (IsNoCommit(revision))
        {
            return Ignore($"The branch {branch} was deleted.");
        }

        // Its commit is the push of some other branch, and must stay that.
        var commits = body["commits"].Items().Select(ReadCommit).ToList();
        if (commits.Count == 0 && IsNoCommit(body["before"].Text()) && branch != defaultBranch)
        {
            return Ignore($"The branch {branch} was made, with no commits of its own.");
        }

        // Some versions of GitLab list a new branch's commits newest first.
        if (commits is [var first, _, ..] && first.Revision == revision)
        {
            commits.Reverse();
        }

        var push = new PushSubmission { Revision = revision, Branch = branch, Commits = commits, IsDescription = true };
        return new HookEvent(complete(push with { DefaultBranch = defaultBranch }));
    }

    /// <summary>
    /// A pull request names a push but does not describe it, so the push's own event has the last word. A fork's branch
    /// gets the prefix that <c>logherd upload</c> gives it.
    /// </summary>
    public static HookEvent OfPullRequest(PushSubmission push, string? fork, string? defaultBranch)
    {
        if (fork is not null)
        {
            return new HookEvent(push with { Branch = $"{fork}:{push.Branch}" });
        }

        // A request to merge the default branch into a release must not change what its pushes are judged against.
        return new HookEvent(push.Branch == defaultBranch ? push with { Base = null } : push);
    }

    public static CommitSubmission ReadCommit(JsonInput commit) => new(commit["id"].RequiredText(Revisions.MaxLength))
    {
        Author = Person(commit["author"]["name"], commit["author"]["email"]),
        Message = commit["message"].Text(),
        CommittedAt = commit["timestamp"].Timestamp(),
    };

    /// <summary>As git writes one. GitLab puts a word in the place of an address that it hides.</summary>
    public static string? Person(JsonInput name, JsonInput email) =>
        email.Text() is { } address && address.Contains('@') ? $"{name.Text()} <{address}>".TrimStart() : name.Text();

    /// <summary>A webhook of a whole organization or group also tells of its other repositories.</summary>
    public HookEvent OnlyOf(string? repository) =>
        Push is null || repository is null || repository.Equals(Repository, StringComparison.OrdinalIgnoreCase)
            ? this
            : Ignore($"This project takes only the events of {repository}.");

    private static bool IsNoCommit(string? revision) => revision?.All(digit => digit == '0') ?? false;
}
