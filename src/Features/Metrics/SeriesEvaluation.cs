using Logherd.Analysis.Metrics;

namespace Logherd.Features.Metrics;

/// <summary>
/// Brings the alerts of one series in line with its values. Values can arrive in any order, so an alert may turn out
/// to belong to a neighbouring push, or to have been no change at all.
/// </summary>
internal sealed class SeriesEvaluation(Session session, Project project, MetricSeries series)
{
    /// <summary>How many pairs of windows are read from before the new values. Most may be of other branches.</summary>
    private const int WindowsOfHistory = 15;

    private readonly AlertSettings _settings = SeriesAnalysis.SettingsOf(series);
    private readonly AlertWriter _alerts = new(session, project, series);

    private int Reach => _settings.Detection.MaxBackWindow + _settings.Detection.ForeWindow;

    /// <param name="since">The push time of the earliest value that was added, moved or removed.</param>
    public async Task RunAsync(long since)
    {
        const string startOfHistory = """
            SELECT pushed_at
            FROM metric_values
            WHERE series_id = @Id AND pushed_at < @since
            ORDER BY pushed_at DESC
            LIMIT 1 OFFSET @count
            """;
        var start = await session.FindAsync<long?>(
            startOfHistory, new { series.Id, since, count = WindowsOfHistory * Reach });
        var values = await SeriesValue.LoadAsync(session, series, start ?? long.MinValue, long.MaxValue);
        var stored = await _alerts.LoadAsync();

        // A pull request's slow run is no change of the branch that it was made from.
        foreach (var branch in values.GroupBy(value => value.Branch))
        {
            var points = SeriesAnalysis.PointsOf(branch);
            await ReconcileAsync(points, FirstToJudge(points, since, isCut: start is not null), stored);
        }

        var measured = values.Select(value => value.PushId).ToHashSet();
        foreach (var alert in stored.Where(alert => alert.PushedAt >= since && !measured.Contains(alert.PushId)))
        {
            await _alerts.WithdrawAsync(alert);
        }
    }

    /// <summary>Earlier points are out of the new values' reach, or lack the history that was not read.</summary>
    private int FirstToJudge(List<SeriesPoint> points, long since, bool isCut)
    {
        var older = points.Count(point => point.PushedAt.ToUnixTimeMilliseconds() < since);
        var withoutHistory = 0;
        for (var held = 0; isCut && held < Reach && withoutHistory < points.Count; withoutHistory++)
        {
            held += points[withoutHistory].Values.Count;
        }

        return Math.Max(older - Reach, withoutHistory);
    }

    private async Task ReconcileAsync(List<SeriesPoint> points, int first, List<StoredAlert> stored)
    {
        var indexes = points.Index().ToDictionary(point => point.Item.PushId, point => point.Index);
        var found = PerformanceAlerts.Find(points, _settings)
            .Where(alert => alert.Change.Index >= first)
            .ToList();
        var unconfirmed = stored.FindAll(alert =>
            indexes.GetValueOrDefault(alert.PushId, -1) >= first
            && alert.Status != AlertStatuses.Withdrawn
            && !found.Exists(other => other.Change.Point.PushId == alert.PushId));

        foreach (var alert in found)
        {
            var known = stored.Find(other => other.PushId == alert.Change.Point.PushId)
                ?? unconfirmed.Find(other => other.IsRegression == alert.IsRegression
                    && Math.Abs(indexes[other.PushId] - alert.Change.Index) < _settings.Detection.ForeWindow);
            unconfirmed.RemoveAll(other => other == known);
            await (known is null ? _alerts.RaiseAsync(alert) : _alerts.UpdateAsync(known, alert));
        }

        foreach (var alert in unconfirmed)
        {
            await _alerts.WithdrawAsync(alert);
        }
    }
}
