using System.Text.Json.Serialization;

namespace Logherd.Analysis.Outcomes;

/// <summary>Whether a push may be merged.</summary>
internal enum Outcome
{
    Passed,
    Failed,

    /// <summary>No failure blocks, but something that should have run has no result.</summary>
    Incomplete,
    Pending,

    /// <summary>Somebody has let through all that blocks it.</summary>
    Overridden,
}

internal enum ReasonKind
{
    NewFailures,
    UnknownFailures,
    ResultsExpired,
    NoResult,
    Crashed,
    Unreadable,
    Infrastructure,
    TestsNotRun,
    MissingShard,
    MissingJob,
    NoJobs,
    UnfinishedJobs,
    PendingLogs,
}

/// <summary>One thing that keeps the gate closed, or would without an override.</summary>
/// <param name="Kind">What sort of thing it is.</param>
/// <param name="Text">A sentence that says what is wrong.</param>
/// <param name="Remedy">A sentence that says what would open the gate.</param>
internal sealed record Reason(ReasonKind Kind, string Text, string Remedy)
{
    public string? JobName { get; init; }

    public string? JobGuid { get; init; }

    public bool Overridden { get; init; }

    /// <summary>What an override has to cover. Waiting has none, and so cannot be overridden.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Keys { get; init; } = [];

    /// <summary>The outcome of a push that has only this reason.</summary>
    [JsonIgnore]
    public Outcome Outcome => Kind switch
    {
        _ when Overridden => Outcome.Overridden,
        ReasonKind.NewFailures or ReasonKind.UnknownFailures => Outcome.Failed,
        ReasonKind.UnfinishedJobs or ReasonKind.PendingLogs => Outcome.Pending,
        _ => Outcome.Incomplete,
    };

    /// <summary>Ties it to one run of a job, so that an override does not cover the next run's going wrong.</summary>
    public Reason Of(JobEvidence job) =>
        this with { JobName = job.Key.Name, JobGuid = job.Guid, Keys = [$"{Kind}\n{job.Guid}"] };

    /// <summary>Ties it to a job that has not reported.</summary>
    public Reason Of(JobKey job, string? code) =>
        this with { JobName = job.Name, Keys = [$"{Kind}\n{code}\n{job.ToKey()}"] };
}
