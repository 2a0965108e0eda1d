using System.ComponentModel.DataAnnotations;

namespace Logherd.Features.Retention;

/// <summary>How long to keep something. With both limits, a push keeps it while it is within either.</summary>
/// <param name="Days">Counted from the time of the push.</param>
/// <param name="Pushes">The project's latest, of all branches. Imported commits that never ran do not count.</param>
internal sealed record RetentionRule(
    [Range(1d, 36_500)] long? Days = null, [Range(1d, 10_000_000)] long? Pushes = null);

/// <summary>What a project keeps. A rule that is null keeps for ever.</summary>
internal sealed record RetentionPolicy
{
    public static readonly RetentionPolicy KeepAll = new();

    public RetentionRule? Logs { get; init; }

    public RetentionRule? Files { get; init; }

    public RetentionRule? Results { get; init; }

    public RetentionRule? Metrics { get; init; }

    /// <summary>A job takes all that it has with it, so this also bounds the other rules.</summary>
    public RetentionRule? Jobs { get; init; }

    /// <summary>
    /// What has just arrived stays this long whatever the rules say, so that a job can name what it uploaded.
    /// </summary>
    public long GraceHours { get; init; } = 24;

    public bool KeepsAll() => this with { GraceHours = KeepAll.GraceHours } == KeepAll;
}

/// <summary>Fields that are left out keep their values. A rule without a limit keeps for ever, as null does.</summary>
internal sealed record RetentionChange(
    Patch<RetentionRule?> Logs,
    Patch<RetentionRule?> Files,
    Patch<RetentionRule?> Results,
    Patch<RetentionRule?> Metrics,
    Patch<RetentionRule?> Jobs,
    [Range(0d, 24 * 365)] long? GraceHours) : IJsonBody<RetentionChange>
{
    public RetentionPolicy ApplyTo(RetentionPolicy old) => new()
    {
        Logs = Apply(Logs, old.Logs),
        Files = Apply(Files, old.Files),
        Results = Apply(Results, old.Results),
        Metrics = Apply(Metrics, old.Metrics),
        Jobs = Apply(Jobs, old.Jobs),
        GraceHours = GraceHours ?? old.GraceHours,
    };

    private static RetentionRule? Apply(Patch<RetentionRule?> change, RetentionRule? old) =>
        change.Or(old) is { Days: null, Pushes: null } ? null : change.Or(old);
}
