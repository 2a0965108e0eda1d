using Logherd.Analysis.Metrics;

namespace Logherd.Features.Metrics;

/// <summary>Puts a stored series into the terms of change detection.</summary>
internal static class SeriesAnalysis
{
    public static AlertSettings SettingsOf(MetricSeries series)
    {
        var usual = new DetectionSettings();
        var minBack = (int?)series.MinBackWindow
            ?? Math.Min(usual.MinBackWindow, (int?)series.MaxBackWindow ?? int.MaxValue);
        return new AlertSettings
        {
            Detection = new DetectionSettings
            {
                MinBackWindow = minBack,
                MaxBackWindow = Math.Max(minBack, (int?)series.MaxBackWindow ?? usual.MaxBackWindow),
                ForeWindow = (int?)series.ForeWindow ?? usual.ForeWindow,
            },
            LowerIsBetter = series.LowerIsBetter,
            Threshold = series.AlertThreshold ?? MetricSeries.DefaultThreshold,
            ThresholdIsAbsolute = series.IsThresholdAbsolute,
        };
    }

    /// <summary>Joins the values of each push into one point.</summary>
    public static List<SeriesPoint> PointsOf(IEnumerable<SeriesValue> values) =>
    [
        .. values.GroupBy(value => value.PushId).Select(push => new SeriesPoint(
            push.Key,
            DateTimeOffset.FromUnixTimeMilliseconds(push.First().PushedAt),
            [.. push.Select(value => value.Value)])),
    ];

    /// <summary>Null where it is infinite, which JSON cannot hold.</summary>
    public static double? FiniteT(this ChangePoint change) => double.IsFinite(change.T) ? change.T : null;

    /// <summary>A rise from next to nothing can overflow.</summary>
    public static double FinitePercent(this ChangePoint change) =>
        Math.Clamp(change.Percent, double.MinValue, double.MaxValue);
}
