using System.Globalization;
using Logherd.Web.Display;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <summary>How series, their values and their alerts are put into words. Rows have the API's fields.</summary>
internal static class MetricText
{
    public static string Name(Row series) => ShowResults.Words(series, "job_name", "suite", "test");

    public static string Where(Row series)
    {
        var extras = series.Json("extra_options")!.Value.EnumerateArray().Select(option => option.ToString());
        return string.Join(' ', extras.Prepend(ShowResults.Words(series, "platform", "options", "application"))).Trim();
    }

    /// <summary>About four significant digits, and never more than fit beside a chart.</summary>
    public static string Value(double value) => Math.Abs(value) switch
    {
        >= 1e12 or (> 0 and < 1e-4) => Format(value, "0.###e0"),
        >= 1e9 => Format(value / 1e9, "0.###") + "G",
        >= 1e6 => Format(value / 1e6, "0.###") + "M",
        >= 1000 => Format(value, "N0"),
        _ => Format(value, "G4"),
    };

    public static string Value(double? value, Row series) =>
        value is null ? "" : $"{Value(value.Value)} {series.Text("unit")}".Trim();

    public static string Change(Row alert)
    {
        var arrow = alert.Real("mean_after") > alert.Real("mean_before") ? "▲" : "▼";
        return $"{arrow} {Format(Math.Abs(alert.Real("percent") ?? 0), "0.#")}%";
    }

    public static string Verdict(Row alert) => alert.Flag("regression") ? "regression" : "improvement";

    private static string Format(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);
}
