using System.Globalization;
using Logherd.Features.Metrics;

namespace Logherd.Web.Pages;

/// <summary>How series, their values and their alerts are put into words.</summary>
internal static class MetricText
{
    public static string Name(ISeriesName series) => Words([series.JobName, series.Suite, series.Test]);

    public static string Where(ISeriesName series) =>
        Words([series.Platform, series.Options, series.Application, .. series.ExtraOptions]);

    /// <summary>About four significant digits, and never more than fit beside a chart.</summary>
    public static string Value(double value) => Math.Abs(value) switch
    {
        >= 1e12 or (> 0 and < 1e-4) => Format(value, "0.###e0"),
        >= 1e9 => Format(value / 1e9, "0.###") + "G",
        >= 1e6 => Format(value / 1e6, "0.###") + "M",
        >= 1000 => Format(value, "N0"),
        _ => Format(value, "G4"),
    };

    public static string Value(double? value, ISeriesName series) =>
        value is null ? "" : $"{Value(value.Value)} {series.Unit}".Trim();

    public static string Change(Alert alert)
    {
        var arrow = alert.MeanAfter > alert.MeanBefore ? "▲" : "▼";
        return $"{arrow} {Format(Math.Abs(alert.Percent), "0.#")}%";
    }

    public static string Verdict(Alert alert) => alert.Regression ? "regression" : "improvement";

    private static string Words(string?[] parts) => string.Join(' ', parts.Where(part => !string.IsNullOrEmpty(part)));

    private static string Format(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);
}
