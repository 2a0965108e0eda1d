using System.Text.Json.Serialization;
using Logherd.Analysis.Outcomes;
using Logherd.Analysis.Verdicts;
using Logherd.Features.Triage;

namespace Logherd.Features.Health;

/// <summary>The verdicts on one push.</summary>
internal sealed record HealthReport
{
    public required string Revision { get; init; }

    public string? Branch { get; init; }

    /// <summary>As the sender gave it.</summary>
    public string? Base { get; init; }

    /// <summary>The newest merge that was tested for the push, if any was.</summary>
    public string? Tested { get; init; }

    /// <summary>The revision that the merge, or else the push itself, was compared with.</summary>
    public string? Baseline { get; init; }

    public Outcome Outcome => Decision.Outcome;

    /// <summary>All that keeps the gate closed, each with what would open it.</summary>
    public IReadOnlyList<Reason> Reasons => Decision.Reasons;

    /// <summary>Some of its jobs or logs are still to come, so there may be more failures.</summary>
    public bool Pending => PendingJobs > 0 || PendingLogs > 0;

    public int Jobs => Evidence.Jobs.Count;

    public int PendingJobs => Evidence.Jobs.Count(job => !job.IsFinished);

    public int PendingLogs => Evidence.Jobs.Sum(job => job.PendingLogs);

    /// <summary>Jobs that were cancelled, superseded or ended without a result, and were not run again.</summary>
    public int JobsWithoutResult => Reasons.Count(reason => reason.Kind == ReasonKind.NoResult);

    /// <summary>While this is above 0, a verdict may yet change.</summary>
    public long BaselinePendingLogs { get; init; }

    /// <summary>Retention has removed results of the push, so failures may be missing.</summary>
    public bool ResultsExpired => Evidence.ResultsExpired;

    /// <summary>Something keeps the gate closed that waiting will not mend.</summary>
    public bool BlocksGate =>
        Reasons.Any(reason => reason is { Outcome: Outcome.Failed or Outcome.Incomplete, Kind: not ReasonKind.NoJobs });

    public IReadOnlyDictionary<string, int> Counts =>
        Enum.GetValues<Verdict>()
            .ToDictionary(EnumNames.Of, verdict => Failures.Count(each => each.Verdict == verdict));

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The most alarming first.</summary>
    public required IReadOnlyList<HealthFinding> Failures { get; init; }

    /// <summary>For each job, the tests that it ran on the base and not here.</summary>
    public IReadOnlyList<TestsNotRun> TestsNotRun { get; init; } = [];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<GateOverride> Overrides { get; init; } = [];

    [JsonIgnore]
    public long PushId { get; init; }

    [JsonIgnore]
    public PushEvidence Evidence { get; private init; } = new([], []);

    [JsonIgnore]
    public PushOutcome Decision { get; private init; } = null!;

    public HealthReport DecidedBy(PushEvidence evidence) =>
        this with { Evidence = evidence, Decision = PushOutcome.Decide(evidence) };

    /// <summary>The report as it would be if the push had only some of its jobs.</summary>
    public HealthReport Only(Func<JobKey, bool> isWanted) => DecidedBy(Evidence.Only(isWanted)) with
    {
        Failures = [.. Failures.Where(each => isWanted(each.ForOutcome.Job.Key))],
    };
}

/// <summary>One way in which one test, or one job, failed on one platform.</summary>
internal sealed record HealthFinding
{
    public string? Test { get; init; }

    public string? Subsuite { get; init; }

    public string? Subtest { get; init; }

    public Verdict Verdict => ForOutcome.Verdict;

    public required string Evidence { get; init; }

    public bool BlocksGate => ForOutcome.Blocks && !Overridden;

    public bool Overridden { get; init; }

    public required string Kind { get; init; }

    public string? Status { get; init; }

    public string? Message { get; init; }

    public string? Signature { get; init; }

    public string? Platform { get; init; }

    public required string JobName { get; init; }

    public required string JobGuid { get; init; }

    public string? Workflow => ForOutcome.Job.Key.Workflow;

    /// <summary>The job's build options and its leg of a matrix.</summary>
    public string? Options => ForOutcome.Job.Key.Options;

    /// <summary>The merge on which it failed. Null for the push's own revision.</summary>
    public string? Tested => ForOutcome.Job.Tested;

    public long? LogId { get; init; }

    public long? Line { get; init; }

    public required IReadOnlyList<long> FailureIds { get; init; }

    /// <summary>The runs that the evidence speaks of.</summary>
    public required IReadOnlyList<RunLink> Links { get; init; }

    /// <summary>The revisions on which another run would settle the matter.</summary>
    public required IReadOnlyList<string> Rerun { get; init; }

    public string? BrokenSince { get; init; }

    public Quarantine? Quarantine { get; init; }

    public required IReadOnlyList<IssueMention> KnownIssues { get; init; }

    [JsonIgnore]
    public FailureEvidence ForOutcome { get; init; } = null!;
}

/// <param name="Revision">The run's push.</param>
/// <param name="JobGuid">Its job.</param>
/// <param name="Outcome"><c>passed</c> or <c>failed</c>.</param>
/// <param name="Url">The job's route, from the server's root.</param>
internal sealed record RunLink(string Revision, string JobGuid, string Outcome, string Url);
