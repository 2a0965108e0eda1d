using Logherd.Features.Triage;

namespace Logherd.Features.Health;

/// <summary>The verdicts on one push.</summary>
internal sealed record HealthReport
{
    public required string Revision { get; init; }

    public string? Branch { get; init; }

    /// <summary>As the sender gave it.</summary>
    public string? Base { get; init; }

    /// <summary>The revision that the push was compared with.</summary>
    public string? Baseline { get; init; }

    /// <summary>Some of its jobs or logs are still to come, so there may be more failures.</summary>
    public bool Pending => PendingJobs > 0 || PendingLogs > 0;

    public int Jobs { get; init; }

    public int PendingJobs { get; init; }

    public int PendingLogs { get; init; }

    /// <summary>Jobs that were cancelled, superseded or ended without a result, and were not run again.</summary>
    public int JobsWithoutResult { get; init; }

    /// <summary>While this is above 0, a verdict may yet change.</summary>
    public long BaselinePendingLogs { get; init; }

    /// <summary>Retention has removed results of the push, so failures may be missing.</summary>
    public bool ResultsExpired { get; init; }

    public bool BlocksGate => ResultsExpired || JobsWithoutResult > 0 || Failures.Any(failure => failure.BlocksGate);

    public required IReadOnlyDictionary<string, int> Counts { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The most alarming first.</summary>
    public required IReadOnlyList<HealthFinding> Failures { get; init; }
}

/// <summary>One way in which one test, or one job, failed on one platform.</summary>
internal sealed record HealthFinding
{
    public string? Test { get; init; }

    public string? Subsuite { get; init; }

    public string? Subtest { get; init; }

    public required string Verdict { get; init; }

    public required string Evidence { get; init; }

    public bool BlocksGate { get; init; }

    public required string Kind { get; init; }

    public string? Status { get; init; }

    public string? Message { get; init; }

    public string? Signature { get; init; }

    public string? Platform { get; init; }

    public required string JobName { get; init; }

    public required string JobGuid { get; init; }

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
}

/// <param name="Revision">The run's push.</param>
/// <param name="JobGuid">Its job.</param>
/// <param name="Outcome"><c>passed</c> or <c>failed</c>.</param>
/// <param name="Url">The job's route, from the server's root.</param>
internal sealed record RunLink(string Revision, string JobGuid, string Outcome, string Url);
