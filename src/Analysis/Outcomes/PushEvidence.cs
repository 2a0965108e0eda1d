using Logherd.Analysis.Verdicts;

namespace Logherd.Analysis.Outcomes;

/// <summary>All that a push's outcome rests on.</summary>
internal sealed record PushEvidence(IReadOnlyList<JobEvidence> Jobs, IReadOnlyList<FailureEvidence> Failures)
{
    /// <summary>Retention has removed results of the push, so failures may be missing.</summary>
    public bool ResultsExpired { get; init; }

    /// <summary>For a gate that runs inside one of the push's jobs, and so cannot wait for them to end.</summary>
    public bool IgnoresUnfinishedJobs { get; init; }

    /// <summary>The evidence as it would be if the push had only some of its jobs.</summary>
    public PushEvidence Only(Func<JobKey, bool> isWanted) => this with
    {
        Jobs = [.. Jobs.Where(job => isWanted(job.Key))],
        Failures = [.. Failures.Where(failure => isWanted(failure.Job))],
    };
}

/// <summary>What a job has in common with its reruns.</summary>
internal sealed record JobKey(string Name, string? Platform, string? Options);

internal enum JobEnding
{
    /// <summary>It may never run. If it waits for another job, that one is unfinished.</summary>
    Unscheduled,
    Unfinished,

    /// <summary>It ran, whether it passed or failed.</summary>
    Ran,

    /// <summary>It was skipped, or only uploaded files that are no reports.</summary>
    NothingToRun,

    /// <summary>It was cancelled or superseded, or ended without saying how.</summary>
    NoResult,
}

/// <param name="Key">Which job it is.</param>
/// <param name="Guid">Which run of that job.</param>
/// <param name="Ending">How far it came.</param>
/// <param name="Result">Its result, as users know it.</param>
internal sealed record JobEvidence(JobKey Key, string Guid, JobEnding Ending, string Result)
{
    /// <summary>How many of its logs have not been read yet.</summary>
    public int PendingLogs { get; init; }

    public bool IsFinished => Ending is not (JobEnding.Unscheduled or JobEnding.Unfinished);
}

/// <summary>A failure, once it has been judged.</summary>
/// <param name="Job">Where it happened.</param>
/// <param name="Verdict">Whose doing it is.</param>
internal sealed record FailureEvidence(JobKey Job, Verdict Verdict)
{
    public bool IsQuarantined { get; init; }

    /// <summary>A retry or a rerun on this very push passed.</summary>
    public bool HasPassed { get; init; }

    public bool BlocksGate => Verdict is Verdict.New or Verdict.Unknown && !IsQuarantined;
}
