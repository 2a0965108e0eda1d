using System.Text.Json;
using System.Text.Json.Serialization;
using Logherd.Features.Jobs;
using Logherd.Features.Pushes;

namespace Logherd.Features.Metrics;

/// <summary>What people know a series by. Its values and alerts repeat it, so that each can be read alone.</summary>
internal interface ISeriesName
{
    string Suite { get; }

    string? Test { get; }

    string? JobName { get; }

    string? Platform { get; }

    string? Options { get; }

    string? Application { get; }

    IReadOnlyList<string> ExtraOptions { get; }

    string? Unit { get; }
}

/// <summary>A series as users see it, where their choices win over the sender's.</summary>
internal sealed record Series(
    long Id,
    string Framework,
    string Suite,
    string? Test,
    string? JobName,
    string? Platform,
    string? Options,
    string? Application,
    IReadOnlyList<string> ExtraOptions,
    IReadOnlyList<string> Tags,
    string? Unit,
    [Sql("COALESCE(chosen_lower_is_better, lower_is_better)")] bool LowerIsBetter,
    [Sql("COALESCE(chosen_should_alert, should_alert)")] bool ShouldAlert,
    [EffectiveThreshold] double AlertThreshold,
    [Sql("CASE WHEN is_threshold_absolute THEN 'absolute' ELSE 'percentage' END")] string AlertChangeType,
    [Sql("unexamined_since IS NULL")] bool Examined,
    [Sql($"(SELECT value {Series.OfLatestSql})")] double? LastValue,
    [Sql($"(SELECT pushed_at {Series.OfLatestSql})")] Timestamp? LastPushedAt,
    [Sql("metric_series.identity")] string SignatureHash,
    [Sql(Series.SearchTextSql)][property: JsonIgnore] string SearchText) : ISeriesName
{
    private const string OfLatestSql =
        "FROM metric_values WHERE series_id = metric_series.id ORDER BY pushed_at DESC, id DESC LIMIT 1";

    private const string SearchTextSql = """
        framework || ' ' || COALESCE(job_name, '') || ' ' || suite || ' ' || COALESCE(test, '')
            || ' ' || COALESCE(platform, '')
        """;
}

internal sealed record MetricValue(
    long SeriesId,
    [Sql("metric_series.framework")] string Framework,
    [Sql("metric_series.suite")] string Suite,
    [Sql("metric_series.test")] string? Test,
    [Sql("metric_series.job_name")] string? JobName,
    [Sql("metric_series.platform")] string? Platform,
    [Sql("metric_series.options")] string? Options,
    [Sql("metric_series.application")] string? Application,
    [Sql("metric_series.extra_options")] IReadOnlyList<string> ExtraOptions,
    [Sql("metric_series.tags")] IReadOnlyList<string> Tags,
    [Sql("metric_series.unit")] string? Unit,
    double Value,
    [Sql("COALESCE(metric_values.replicates, '[]')")] JsonElement Replicates,
    [Revision("metric_values.push_id")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    Timestamp PushedAt,
    [JobGuid("metric_values.job_id")] string? JobGuid,
    [Sql("jobs.result")] string? JobResult,
    long? LogId) : ISeriesName;

/// <summary>A change in a series. <c>T</c> is null where it is infinite.</summary>
internal sealed record Alert(
    long Id,
    string Status,
    [Sql("metric_alerts.is_regression")] bool Regression,
    long SeriesId,
    [Sql("metric_series.framework")] string Framework,
    [Sql("metric_series.suite")] string Suite,
    [Sql("metric_series.test")] string? Test,
    [Sql("metric_series.job_name")] string? JobName,
    [Sql("metric_series.platform")] string? Platform,
    [Sql("metric_series.options")] string? Options,
    [Sql("metric_series.application")] string? Application,
    [Sql("metric_series.extra_options")] IReadOnlyList<string> ExtraOptions,
    [Sql("metric_series.tags")] IReadOnlyList<string> Tags,
    [Sql("metric_series.unit")] string? Unit,
    [Revision("metric_alerts.push_id")] string? Revision,
    [Sql("previous.revision")] string? PreviousRevision,
    [Sql("pushes.branch")] string? Branch,
    [Sql("pushes.author")] string? Author,
    [Sql("pushes.pushed_at")] Timestamp PushedAt,
    double MeanBefore,
    double MeanAfter,
    double Percent,
    [Sql("metric_alerts.t_value")] double? T,
    string? Note,
    string? AcknowledgedBy,
    Timestamp? AcknowledgedAt,
    Timestamp CreatedAt) : ISeriesName;

internal sealed class EffectiveThresholdAttribute()
    : SqlAttribute($"COALESCE(chosen_alert_threshold, alert_threshold, {MetricSeries.DefaultThreshold})");
