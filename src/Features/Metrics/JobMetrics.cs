using System.Collections.Frozen;
using System.Text.Json;
using System.Text.RegularExpressions;
using Logherd.Formats;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Metrics;

/// <summary>Measures completed jobs: their duration, and those numeric properties that are amounts.</summary>
internal static partial class JobMetrics
{
    private const string Source = "job";
    private const int MaxProperties = 50;
    private const int MaxNameLength = 200;

    /// <summary>Machines differ by more than Perfherder's 2%.</summary>
    private const double DurationThreshold = 10;

    /// <summary>September 2001 in Unix seconds. A "time" above it is a moment, and one below it a duration.</summary>
    private const double EarliestMoment = 1e9;

    private static readonly FrozenSet<string> LabelWords = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "at", "attempt", "change", "changelist", "chunk", "chunks", "code", "index", "issue", "no", "num", "port", "pr",
        "priority", "request", "result", "results", "retry", "rev", "run", "seed", "shard", "status", "tier");

    /// <summary>Buildbot joins its words, as in buildid and buildnumber.</summary>
    private static readonly string[] LabelEndings = ["id", "number", "date", "stamp", "version", "revision"];

    private static readonly string[] NotIds = ["valid", "paid", "android", "grid"];

    private static readonly string[] TimeWords =
        ["time", "start", "end", "created", "updated", "finish", "expire", "deadline", "when", "eta", "epoch"];

    /// <summary>
    /// Takes the jobs that a batch has changed, once they have ids. The caller holds the project's lock.
    /// </summary>
    public static async Task SaveAsync(Session session, Project project, IReadOnlyList<JobDraft> changed)
    {
        var writer = new MetricWriter(session, project.Id);
        var moved = changed.Where(draft => draft.Stored is { } old && old.PushId != draft.Current.PushId).ToList();
        if (moved.Count > 0)
        {
            await writer.FollowJobsAsync(moved.Select(draft => draft.Current.Id));
        }

        var measurements = changed
            .Where(draft => draft.Current.State == JobStates.Completed)
            .Select(draft => Measurement.Of(draft.Current, Source, Measure(draft.Current)))
            .Where(measurement => measurement.Metrics.Count > 0);
        await writer.SaveAsync([.. measurements]);
    }

    /// <summary>Whether a numeric property measures something, and is no id, code or moment.</summary>
    public static bool IsAmount(string name, double value)
    {
        var lastWord = LastWord().Match(name).Value;
        var isLabel = LabelWords.Contains(lastWord) || (LabelEndings.Any(EndsWith) && !NotIds.Any(EndsWith));
        var isMoment = value >= EarliestMoment
            && TimeWords.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase));
        return !isLabel && !isMoment && Math.Abs(value) <= ApiLimits.MaxMetricMagnitude;

        bool EndsWith(string ending) => lastWord.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
    }

    private static List<Metric> Measure(StoredJob job)
    {
        List<Metric> metrics = [];
        if (job is { StartedAt: > 0 and var start, EndedAt: { } end } && end >= start)
        {
            var seconds = (end - start) / 1000.0;
            metrics.Add(new Metric(MetricFrameworks.Jobs, "duration", null, seconds)
            {
                Unit = "s",
                AlertThreshold = DurationThreshold,
            });
        }

        if (job.Properties is not null)
        {
            using var properties = JsonDocument.Parse(job.Properties);
            var amounts = properties.RootElement.EnumerateObject().Select(ToMetric).OfType<Metric>();
            metrics.AddRange(amounts.Take(MaxProperties));
        }

        return metrics;
    }

    private static Metric? ToMetric(JsonProperty property)
    {
        if (property.Value.ValueKind != JsonValueKind.Number || !property.Value.TryGetDouble(out var value))
        {
            return null;
        }

        return property.Name.Length <= MaxNameLength && IsAmount(property.Name, value)
            ? new Metric(MetricFrameworks.Properties, property.Name, null, value) { ShouldAlert = false }
            : null;
    }

    [GeneratedRegex("([A-Z]?[a-z]+|[A-Z]+)$")]
    private static partial Regex LastWord();
}
