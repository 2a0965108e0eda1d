namespace Logherd.Analysis.Outcomes;

/// <summary>Whether a push may be merged.</summary>
internal enum Outcome
{
    Passed,
    Failed,

    /// <summary>No failure blocks, but something that should have run has no result.</summary>
    Incomplete,
    Pending,
}

internal enum ReasonKind
{
    NewFailures,
    UnknownFailures,
    ResultsExpired,
    NoResult,
    NoJobs,
    UnfinishedJobs,
    PendingLogs,
}

/// <summary>One thing that keeps the gate closed.</summary>
/// <param name="Kind">What sort of thing it is.</param>
/// <param name="Text">A sentence that says what is wrong.</param>
/// <param name="Remedy">A sentence that says what would open the gate.</param>
internal sealed record Reason(ReasonKind Kind, string Text, string Remedy);
