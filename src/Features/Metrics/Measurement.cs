using Logherd.Formats;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Metrics;

/// <summary>The metrics that came from one place. Storing it again replaces what it gave before.</summary>
/// <param name="PushId">The push that was measured.</param>
/// <param name="Source">Tells it from the other measurements of its job or, without a job, of its push.</param>
/// <param name="Metrics">May be empty, to remove the earlier ones.</param>
internal sealed record Measurement(long PushId, string Source, IReadOnlyList<Metric> Metrics)
{
    public long? JobId { get; init; }

    public long? LogId { get; init; }

    public string? JobName { get; init; }

    public string? Platform { get; init; }

    public string? Options { get; init; }

    /// <summary>
    /// A job may give one result in its log and again in a file or artifact. That is not a second run.
    /// </summary>
    public bool MayRepeatOtherSource { get; init; }

    public static Measurement Of(StoredJob job, string source, IReadOnlyList<Metric> metrics) =>
        new(job.PushId, source, metrics)
        {
            JobId = job.Id,
            JobName = job.Name,
            Platform = job.Platform,
            Options = job.Options,
        };

    public MetricSeries SeriesOf(Metric metric) => new()
    {
        Framework = metric.Framework,
        Suite = metric.Suite,
        Test = metric.Test,
        JobName = MetricFrameworks.IsPerJob(metric.Framework) ? JobName : null,
        Platform = Platform,
        Options = Options,
        Application = metric.Application,
        ExtraOptions = ToJson(metric.ExtraOptions),
        Tags = ToJson(metric.Tags),
        Unit = metric.Unit,
        LowerIsBetter = metric.LowerIsBetter,
        ShouldAlert = metric.ShouldAlert,
        AlertThreshold = metric.AlertThreshold,
        IsThresholdAbsolute = metric.AlertChangeType == "absolute",
        MinBackWindow = metric.MinBackWindow,
        MaxBackWindow = metric.MaxBackWindow,
        ForeWindow = metric.ForeWindow,
    };

    private static string ToJson(IReadOnlyList<string> texts) =>
        texts.Count == 0 ? "[]" : Json.Write(texts.Order(StringComparer.Ordinal));
}
