using Dapper;
using Logherd.Analysis.Metrics;

namespace Logherd.Features.Metrics;

internal sealed record StoredAlert
{
    public long Id { get; init; }

    public long PushId { get; init; }

    public long PushedAt { get; init; }

    public bool IsRegression { get; init; }

    public required string Status { get; init; }
}

/// <summary>Stores the alerts of one series, and announces them.</summary>
internal sealed class AlertWriter(Session session, Project project, MetricSeries series)
{
    public Task<List<StoredAlert>> LoadAsync()
    {
        const string sql = """
            SELECT metric_alerts.id, push_id, pushed_at, is_regression, status
            FROM metric_alerts
            JOIN pushes ON pushes.id = metric_alerts.push_id
            WHERE series_id = @Id
            """;
        return session.QueryAsync<StoredAlert>(sql, new { series.Id });
    }

    public async Task RaiseAsync(PerformanceAlert alert)
    {
        const string sql = """
            INSERT INTO metric_alerts (project_id, series_id, push_id, previous_push_id, is_regression, mean_before,
                mean_after, percent, t_value, status, created_at)
            VALUES (@projectId, @seriesId, @pushId, @previousPushId, @IsRegression, @MeanBefore,
                @MeanAfter, @percent, @t, 'open', @Now)
            RETURNING id
            """;
        var parameters = ParametersOf(alert, new { projectId = project.Id, seriesId = series.Id, session.Now });
        await AnnounceAsync("alert.raised", await session.FindAsync<long>(sql, parameters));
    }

    /// <summary>The alert keeps its id and its acknowledgement. One that was withdrawn is raised again.</summary>
    public async Task UpdateAsync(StoredAlert known, PerformanceAlert alert)
    {
        const string sql = """
            UPDATE metric_alerts
            SET push_id = @pushId, previous_push_id = @previousPushId, is_regression = @IsRegression,
                mean_before = @MeanBefore, mean_after = @MeanAfter, percent = @percent, t_value = @t, status = @status
            WHERE id = @Id
            """;
        var isBack = known.Status == AlertStatuses.Withdrawn;
        await session.ExecuteAsync(
            sql, ParametersOf(alert, new { known.Id, status = isBack ? AlertStatuses.Open : known.Status }));
        if (isBack || known.PushId != alert.Change.Point.PushId)
        {
            await AnnounceAsync(isBack ? "alert.raised" : "alert.moved", known.Id);
        }
    }

    /// <summary>One that somebody has acknowledged stays as they left it.</summary>
    public async Task WithdrawAsync(StoredAlert alert)
    {
        if (alert.Status == AlertStatuses.Open)
        {
            await session.ExecuteAsync(
                "UPDATE metric_alerts SET status = 'withdrawn' WHERE id = @Id", new { alert.Id });
            await AnnounceAsync("alert.withdrawn", alert.Id);
        }
    }

    private static DynamicParameters ParametersOf(PerformanceAlert alert, object others)
    {
        var parameters = new DynamicParameters(others);
        parameters.AddDynamicParams(new
        {
            pushId = alert.Change.Point.PushId,
            previousPushId = alert.Change.Previous.PushId,
            alert.IsRegression,
            alert.Change.MeanBefore,
            alert.Change.MeanAfter,
            percent = alert.Change.FinitePercent(),
            t = alert.Change.FiniteT(),
        });
        return parameters;
    }

    private async Task AnnounceAsync(string topic, long id)
    {
        var alert = await MetricQueries.RequireAlertAsync(session, project, id);
        var payload = FieldValues.ToWire(alert, RecordShape.Of(typeof(Alert)).VisibleFields);
        payload["project"] = project.Name;
        Outbox.Add(session, project, topic, payload, detail: alert.Regression ? "regression" : "improvement");
    }
}
