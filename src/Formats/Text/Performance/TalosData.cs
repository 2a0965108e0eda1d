using System.Text.Json;
using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>Reads the list that follows <c>TALOSDATA:</c>.</summary>
internal static class TalosData
{
    private const string Framework = "talos";

    /// <summary>
    /// For each run: the geometric mean of its pages, the median of each page, and the mean of each counter.
    /// </summary>
    /// <exception cref="InvalidDataException">The message names the field at fault.</exception>
    public static List<Metric> Read(JsonElement json) => [.. new JsonField(json, "").Items().SelectMany(ReadRun)];

    /// <summary>One item of that list.</summary>
    public static List<Metric> ReadOne(JsonElement run) => [.. ReadRun(new JsonField(run, ""))];

    private static IEnumerable<Metric> ReadRun(JsonField run)
    {
        var series = new Metric(Framework, run.Required("testrun").Required("suite").Text(), null, 0);
        var pages = ReadPages(run.Required("results"), series).ToList();
        var positives = pages.Select(page => page.Value).Where(value => value > 0).ToList();
        if (positives.Count > 0)
        {
            pages.Insert(0, series with { Value = Math.Exp(positives.Average(Math.Log)) });
        }

        var counters = run.Optional("talos_counters");
        return counters is { Value.ValueKind: JsonValueKind.Object }
            ? pages.Concat(ReadCounters(counters.Value, series))
            : pages;
    }

    private static IEnumerable<Metric> ReadPages(JsonField results, Metric series)
    {
        foreach (var (page, field) in results.Properties())
        {
            double[] replicates = [.. field.Items().Select(item => item.Number())];
            if (replicates.Length > 0)
            {
                yield return Part(series, page, Median(replicates)) with { Replicates = replicates };
            }
        }
    }

    private static IEnumerable<Metric> ReadCounters(JsonField counters, Metric series)
    {
        foreach (var (name, counter) in counters.Properties())
        {
            var mean = counter.Value.ValueKind == JsonValueKind.Object ? counter.Optional("mean") : null;
            if (mean is { Value.ValueKind: JsonValueKind.Number })
            {
                yield return Part(series, name, mean.Value.Number(double.MinValue, double.MaxValue));
            }
        }
    }

    private static Metric Part(Metric series, string name, double value) =>
        series with { Test = KeptText.ShortenName(name, Limits.NameChars), Value = value, ShouldAlert = false };

    private static double Median(double[] values)
    {
        double[] sorted = [.. values.Order()];
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
