namespace Logherd.Features.Metrics;

/// <summary>One value of a series, with what orders it.</summary>
internal sealed class SeriesValue
{
    public long PushId { get; init; }

    public long PushedAt { get; init; }

    public string? Revision { get; init; }

    public string? Branch { get; init; }

    public double Value { get; init; }

    /// <summary>
    /// The values that change detection looks at, in push order. A job that failed ended early or hung, so its
    /// durations say nothing about speed.
    /// </summary>
    public static Task<List<SeriesValue>> LoadAsync(Session session, MetricSeries series, long from, long to)
    {
        const string succeeded = "AND (SELECT result FROM jobs WHERE jobs.id = metric_values.job_id) = 'success'";
        var isDuration = series.Framework is MetricFrameworks.Jobs or MetricFrameworks.Steps;
        var sql = $"""
            SELECT push_id, metric_values.pushed_at, revision, branch, value
            FROM metric_values
            JOIN pushes ON pushes.id = metric_values.push_id
            WHERE series_id = @Id AND metric_values.pushed_at BETWEEN @from AND @to {(isDuration ? succeeded : "")}
            ORDER BY metric_values.pushed_at, push_id, metric_values.id
            """;
        return session.QueryAsync<SeriesValue>(sql, new { series.Id, from, to });
    }
}
