namespace Logherd.Ingest.Pushes;

/// <summary>A row of <c>pushes</c>.</summary>
internal sealed record StoredPush
{
    public const string Columns = """
        id, revision, revision_hash, branch, base, pull_request, author, pushed_at, is_time_estimated, is_placeholder,
        properties
        """;

    public long Id { get; init; }

    public string? Revision { get; init; }

    public string? RevisionHash { get; init; }

    public string? Branch { get; init; }

    public string? Base { get; init; }

    public long? PullRequest { get; init; }

    public string? Author { get; init; }

    public long PushedAt { get; init; }

    public bool IsTimeEstimated { get; init; }

    /// <summary>Only jobs have named it so far.</summary>
    public bool IsPlaceholder { get; init; }

    public string? Properties { get; init; }

    /// <summary>
    /// An account from the default branch beats one from another branch, because a fast-forward or a merge queue lands
    /// the very commit that was pushed elsewhere first. Next, a description beats what jobs said. Where the default
    /// branch is only guessed from its name, a job's word for it is not enough.
    /// </summary>
    public bool Outranks(StoredPush other, string? defaultBranch) =>
        Rank(defaultBranch).CompareTo(other.Rank(defaultBranch)) > 0;

    /// <summary>
    /// Joins two accounts of one push. The higher rank wins, an exact time beats an estimate, and otherwise the first
    /// word stands and the second fills its gaps.
    /// </summary>
    public StoredPush MergedWith(StoredPush other, string? defaultBranch)
    {
        var (first, second) = other.Outranks(this, defaultBranch) ? (other, this) : (this, other);
        var hasLanded = first.Rank(defaultBranch).OfBranch > 0 && second.Branch is not null
            && second.Branch != first.Branch;
        var exact = first.IsTimeEstimated ? second : first;
        return new StoredPush
        {
            Id = Id,
            Revision = Longer(first.Revision, second.Revision),
            RevisionHash = first.RevisionHash ?? second.RevisionHash,
            Branch = first.Branch ?? second.Branch,
            Base = hasLanded ? first.Base : MoreExact(first.Base, second.Base),
            PullRequest = first.PullRequest ?? second.PullRequest,
            Author = first.Author ?? second.Author,
            PushedAt = exact.IsTimeEstimated ? Math.Min(PushedAt, other.PushedAt) : exact.PushedAt,
            IsTimeEstimated = exact.IsTimeEstimated,
            IsPlaceholder = first.IsPlaceholder && second.IsPlaceholder,
            Properties = PropertiesOf(first, second),
        };
    }

    /// <summary>A commit that another source describes as a push was one, whatever an import could not tell.</summary>
    private static string? PropertiesOf(StoredPush first, StoredPush second) =>
        (ImportedCommits.IsMarked(first.Properties), ImportedCommits.IsMarked(second.Properties)) switch
        {
            (true, false) when !second.IsPlaceholder => second.Properties,
            (false, true) when !first.IsPlaceholder => first.Properties,
            _ => first.Properties ?? second.Properties,
        };

    /// <summary>One sender may know only the branch that a pull request is for, and another its commit.</summary>
    private static string? MoreExact(string? first, string? second) =>
        first is null || (second is not null && Revisions.IsCommitId(second) && !Revisions.IsCommitId(first)) ? second : first;

    private (int OfBranch, bool IsDescribed) Rank(string? defaultBranch) => (defaultBranch, IsPlaceholder) switch
    {
        (not null, _) => (Branch == defaultBranch ? 1 : 0, !IsPlaceholder),
        (null, false) => (MainBranches.RankOf(Branch), true),
        _ => (0, false),
    };

    private static string? Longer(string? first, string? second)
    {
        var isFullerForm = first is null
            || (second?.Length > first.Length && second.StartsWith(first, StringComparison.Ordinal));
        return isFullerForm ? second : first;
    }
}
