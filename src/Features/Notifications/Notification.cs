using Logherd.Analysis.Outcomes;
using Logherd.Analysis.Verdicts;

namespace Logherd.Features.Notifications;

internal static class NotificationTypes
{
    public const string Push = "push";
    public const string MetricAlert = "metric_alert";
    public const string Test = "test";
}

/// <summary>What a rule has to say, before a target puts it into its own form. It is the body of a webhook.</summary>
internal sealed record Notification
{
    public required string Type { get; init; }

    public required string Project { get; init; }

    /// <summary>One short line of our own words and numbers, which is therefore safe in any markup.</summary>
    public required string Summary { get; init; }

    public required string Url { get; init; }

    /// <summary>The rule has spoken of this push before, and this replaces what it said.</summary>
    public bool Update { get; init; }

    public NotifiedPush? Push { get; init; }

    /// <summary>Whether the branch is green at the push, whoever is to blame if it is not.</summary>
    public Outcome? Outcome { get; init; }

    public Outcome? PreviousOutcome { get; init; }

    /// <summary>
    /// The outcome of push health, which <c>logherd gate</c> goes by. Null in messages that 0.1.0 queued.
    /// </summary>
    public Outcome? GateOutcome { get; init; }

    /// <summary>The first of what keeps the gate closed.</summary>
    public IReadOnlyList<Reason> Reasons { get; init; } = [];

    /// <summary>The latest, if there is one.</summary>
    public NotifiedOverride? Override { get; init; }

    /// <summary>One of its failures closes the gate.</summary>
    public bool BlocksGate { get; init; }

    public int Jobs { get; init; }

    public int PendingJobs { get; init; }

    public int TotalFailures { get; init; }

    /// <summary>The most alarming of them.</summary>
    public IReadOnlyList<NotifiedFailure> Failures { get; init; } = [];

    public int TotalMetricChanges { get; init; }

    /// <summary>The largest of them, regressions first.</summary>
    public IReadOnlyList<MetricChange> MetricChanges { get; init; } = [];
}

internal sealed record NotifiedPush
{
    public required long Id { get; init; }

    public required string Revision { get; init; }

    public string? Branch { get; init; }

    public long? PullRequest { get; init; }

    public required string PushedAt { get; init; }

    /// <summary>The first line of its leading commit's message.</summary>
    public string? Title { get; init; }

    /// <summary>Who pushed, and who wrote its commits, as the sender spelt them.</summary>
    public IReadOnlyList<string> Authors { get; init; } = [];
}

internal sealed record NotifiedOverride(string Who, string Reason);

internal sealed record NotifiedFailure
{
    public required Verdict Verdict { get; init; }

    public bool Quarantined { get; init; }

    public string? Test { get; init; }

    public string? Subtest { get; init; }

    public required string JobName { get; init; }

    public string? Platform { get; init; }

    /// <summary>The test's message, or the line that tells why the job broke.</summary>
    public string? Message { get; init; }

    public required string Evidence { get; init; }

    public required string Url { get; init; }
}

internal sealed record MetricChange(
    string Name, bool Regression, double Before, double After, double Percent, string? Unit, string Url);
