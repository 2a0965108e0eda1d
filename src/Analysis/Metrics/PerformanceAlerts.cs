namespace Logherd.Analysis;

/// <summary>Which changes of a series deserve an alert. The defaults are Perfherder's.</summary>
internal sealed record AlertSettings
{
    public DetectionSettings Detection { get; init; } = new();

    public bool LowerIsBetter { get; init; } = true;

    /// <summary>The smallest change that alerts: a percentage of the earlier mean, unless it is absolute.</summary>
    public double Threshold { get; init; } = 2;

    public bool ThresholdIsAbsolute { get; init; }

    /// <summary>Older points are not examined.</summary>
    public TimeSpan MaxAge { get; init; } = TimeSpan.FromDays(14);
}

internal sealed record PerformanceAlert(ChangePoint Change, bool IsRegression);

internal static class PerformanceAlerts
{
    /// <summary>Finds the changes of a series that deserve an alert.</summary>
    /// <param name="series">Its points, in any order.</param>
    /// <param name="settings">Its settings.</param>
    /// <param name="now">The time from which the age of a point is measured.</param>
    public static IReadOnlyList<PerformanceAlert> Find(IEnumerable<SeriesPoint> series, AlertSettings settings, DateTimeOffset now)
    {
        var recent = series.Where(point => now - point.PushedAt <= settings.MaxAge);
        return
        [
            .. ChangeDetection.Find(recent, settings.Detection)
                .Where(change => Size(change, settings) >= settings.Threshold)
                .Select(change => new PerformanceAlert(change, (change.Amount > 0) == settings.LowerIsBetter)),
        ];
    }

    private static double Size(ChangePoint change, AlertSettings settings) =>
        Math.Abs(settings.ThresholdIsAbsolute ? change.Amount : change.Percent);
}
