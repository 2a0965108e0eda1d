namespace Logherd.Analysis.Metrics;

/// <summary>Which changes of a series deserve an alert. The defaults are Perfherder's.</summary>
internal sealed record AlertSettings
{
    public DetectionSettings Detection { get; init; } = new();

    public bool LowerIsBetter { get; init; } = true;

    /// <summary>The smallest change that alerts: a percentage of the earlier mean, unless it is absolute.</summary>
    public double Threshold { get; init; } = 2;

    public bool ThresholdIsAbsolute { get; init; }
}

internal sealed record PerformanceAlert(ChangePoint Change, bool IsRegression);

internal static class PerformanceAlerts
{
    /// <summary>
    /// Finds the changes of a series that deserve an alert. Points of any age count: Perfherder's two weeks would hold
    /// too few pushes of a quiet project for it ever to alert.
    /// </summary>
    public static IReadOnlyList<PerformanceAlert> Find(IEnumerable<SeriesPoint> series, AlertSettings settings) =>
    [
        .. ChangeDetection.Find(series, settings.Detection)
            .Where(change => Size(change, settings) >= settings.Threshold)
            .Select(change => new PerformanceAlert(change, (change.Amount > 0) == settings.LowerIsBetter)),
    ];

    private static double Size(ChangePoint change, AlertSettings settings) =>
        Math.Abs(settings.ThresholdIsAbsolute ? change.Amount : change.Percent);
}
