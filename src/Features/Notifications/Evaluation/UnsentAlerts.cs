using Logherd.Analysis.Metrics;
using Logherd.Features.History;

namespace Logherd.Features.Notifications;

internal sealed record UnsentAlert
{
    public required long Id { get; init; }

    public required long SeriesId { get; init; }

    public string? JobName { get; init; }

    public bool IsRegression { get; init; }

    public double MeanBefore { get; init; }

    public double MeanAfter { get; init; }

    public double Percent { get; init; }

    public long CreatedAt { get; init; }
}

internal static class UnsentAlerts
{
    /// <summary>
    /// The open alerts of a push that a rule has not named. An alert comes a window of values after its push, so the push's
    /// age says little. It is news if its branch has recent values, and the old ones alone would not have shown it long ago.
    /// </summary>
    public static Task<List<UnsentAlert>> LoadAsync(
        Session session, NotificationRule rule, HistoryPush push, long oldestNews)
    {
        const string valuesSince = """
            FROM metric_values
            JOIN pushes ON pushes.id = metric_values.push_id
            WHERE series_id = metric_series.id AND metric_values.pushed_at >= @PushedAt AND COALESCE(branch, '') = @branch
            """;
        const string sql = $"""
            SELECT metric_alerts.id, series_id, is_regression, mean_before, mean_after, percent, metric_alerts.created_at,
                COALESCE(job_name, (
                    SELECT MIN(jobs.name)
                    FROM metric_values
                    JOIN jobs ON jobs.id = metric_values.job_id
                    WHERE series_id = metric_series.id AND metric_values.push_id = @pushId)) AS job_name
            FROM metric_alerts
            JOIN metric_series ON metric_series.id = metric_alerts.series_id
            WHERE metric_alerts.push_id = @pushId AND status = 'open' AND metric_alerts.created_at >= @EnabledAt
                AND NOT EXISTS (SELECT 1 FROM told_alerts WHERE alert_id = metric_alerts.id AND rule_id = @ruleId)
                AND EXISTS (SELECT 1 {valuesSince} AND metric_values.pushed_at >= @oldestNews)
                AND (SELECT COUNT(*) {valuesSince} AND metric_values.pushed_at < @oldestNews)
                    < 2 * COALESCE(fore_window, @ForeWindow)
            ORDER BY metric_alerts.id
            """;
        var parameters = new
        {
            pushId = push.Id,
            push.PushedAt,
            branch = push.Branch ?? "",
            ruleId = rule.Id,
            rule.EnabledAt,
            oldestNews,
            new DetectionSettings().ForeWindow,
        };
        return session.QueryAsync<UnsentAlert>(sql, parameters);
    }
}
