namespace Logherd.Ingest;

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
    /// Joins two accounts of one push. A description beats what jobs said, an exact time beats an estimate, and
    /// otherwise the first word stands and the second fills its gaps.
    /// </summary>
    public StoredPush MergedWith(StoredPush other)
    {
        var (first, second) = IsPlaceholder && !other.IsPlaceholder ? (other, this) : (this, other);
        var exact = first.IsTimeEstimated ? second : first;
        return new StoredPush
        {
            Id = Id,
            Revision = Longer(first.Revision, second.Revision),
            RevisionHash = first.RevisionHash ?? second.RevisionHash,
            Branch = first.Branch ?? second.Branch,
            Base = first.Base ?? second.Base,
            PullRequest = first.PullRequest ?? second.PullRequest,
            Author = first.Author ?? second.Author,
            PushedAt = exact.IsTimeEstimated ? Math.Min(PushedAt, other.PushedAt) : exact.PushedAt,
            IsTimeEstimated = exact.IsTimeEstimated,
            IsPlaceholder = first.IsPlaceholder,
            Properties = first.Properties ?? second.Properties,
        };
    }

    private static string? Longer(string? first, string? second)
    {
        var isFullerForm = first is null
            || (second?.Length > first.Length && second.StartsWith(first, StringComparison.Ordinal));
        return isFullerForm ? second : first;
    }
}
