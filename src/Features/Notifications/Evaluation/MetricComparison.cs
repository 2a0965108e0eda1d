using Logherd.Features.History;
using Logherd.Features.Metrics;

namespace Logherd.Features.Notifications;

internal sealed record SeriesShift(MetricSeries Series, bool IsRegression, double Before, double After, double Percent);

/// <summary>
/// Compares a push's metrics with those of the pushes before it. An alert needs a dozen later values, which a pull request
/// never has, so here a value counts as changed when it is past its series' threshold and outside all recent values.
/// </summary>
internal static class MetricComparison
{
    private const int PushesCompared = 12;

    public static async Task<List<SeriesShift>> FindAsync(
        Session session, HistoryPush push, PushNeighbours neighbours, RuleFilter filter)
    {
        const string findSeries = $"""
            SELECT {MetricSeries.EffectiveColumns}
            FROM metric_series
            WHERE id IN (SELECT series_id FROM metric_values WHERE push_id = @Id) AND COALESCE(chosen_should_alert, should_alert)
            ORDER BY id
            """;
        var measured = await session.QueryAsync<MetricSeries>(findSeries, new { push.Id });
        if (measured.Count == 0)
        {
            return [];
        }

        var earlier = (await neighbours.BaselineAsync()).Take(PushesCompared).Select(each => each.Id);
        var before = await LoadValuesAsync(session, earlier, filter);
        var after = await LoadValuesAsync(session, [push.Id], filter);
        return [.. measured.Select(series => Compare(series, [.. before[series.Id]], [.. after[series.Id]])).OfType<SeriesShift>()];
    }

    private static SeriesShift? Compare(MetricSeries series, List<double> earlier, List<double> own)
    {
        if (earlier.Count == 0 || own.Count == 0)
        {
            return null;
        }

        var (before, after) = (earlier.Average(), own.Average());
        var percent = before == 0 ? 100 : Math.Abs((after - before) / before) * 100;
        var size = series.IsThresholdAbsolute ? Math.Abs(after - before) : percent;
        var isOutside = after < earlier.Min() || after > earlier.Max();
        return isOutside && size >= (series.AlertThreshold ?? MetricSeries.DefaultThreshold) && double.IsFinite(percent + after)
            ? new SeriesShift(series, IsRegression: (after > before) == series.LowerIsBetter, before, after, percent)
            : null;
    }

    /// <summary>By series. As for alerts, a job that did not succeed says nothing about durations.</summary>
    private static async Task<ILookup<long, double>> LoadValuesAsync(Session session, IEnumerable<long> pushIds, RuleFilter filter)
    {
        var sql = $"""
            SELECT series_id, value, jobs.name
            FROM metric_values
            JOIN metric_series ON metric_series.id = metric_values.series_id
            LEFT JOIN jobs ON jobs.id = metric_values.job_id
            WHERE {session.In("metric_values.push_id", "@ids")} AND COALESCE(chosen_should_alert, should_alert)
                AND (framework NOT IN ('{MetricFrameworks.Jobs}', '{MetricFrameworks.Steps}') OR jobs.result = 'success')
            ORDER BY metric_values.id
            """;
        var values = await session.QueryAsync<(long SeriesId, double Value, string? Job)>(sql, new { ids = session.List(pushIds) });
        return values.Where(value => filter.MatchesJob(value.Job))
            .ToLookup(value => value.SeriesId, value => value.Value);
    }
}
