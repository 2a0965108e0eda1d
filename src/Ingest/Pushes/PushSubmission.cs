using Logherd.Ingest.Artifacts;

namespace Logherd.Ingest.Pushes;

/// <summary>What one message says about a push. It has a revision, a revision hash, or both.</summary>
internal sealed record PushSubmission
{
    public string? Revision { get; init; }

    /// <summary>An opaque name that early Treeherder clients give a push. It is no commit id.</summary>
    public string? RevisionHash { get; init; }

    public string? Branch { get; init; }

    /// <summary>The revision or branch that this push is to be compared with.</summary>
    public string? Base { get; init; }

    /// <summary>The number of the pull or merge request whose head this is.</summary>
    public long? PullRequest { get; init; }

    public string? Author { get; init; }

    public long? PushedAt { get; init; }

    /// <summary>
    /// A time that was soon after the push, such as a build's. It orders the push until its own is known.
    /// </summary>
    public long? EstimatedAt { get; init; }

    /// <summary>The repository's, where the sender knows it.</summary>
    public string? DefaultBranch { get; init; }

    /// <summary>The last commit that the push shares with the branch that it is for.</summary>
    public string? ForkPoint { get; init; }

    /// <summary>What the sender's checkout knows of the commit graph.</summary>
    public IReadOnlyList<GraphCommit> Graph { get; init; } = [];

    /// <summary>True when the message is about the push itself, and not about a job that only names it.</summary>
    public bool IsDescription { get; init; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<CommitSubmission> Commits { get; init; } = [];

    public IReadOnlyList<ArtifactSubmission> Artifacts { get; init; } = [];

    /// <summary>A JSON object of whatever else the sender said.</summary>
    public string? Properties { get; init; }
}

internal sealed record CommitSubmission(string Revision)
{
    public string? Author { get; init; }

    public string? Message { get; init; }

    public long? CommittedAt { get; init; }

    /// <summary>A JSON object of whatever else the sender said.</summary>
    public string? Properties { get; init; }
}
