using System.Diagnostics;

namespace Logherd.Features.Metrics;

/// <summary>
/// Examines the series that have new values, away from the requests and log workers that stored them. It needs no
/// lease: a series is evaluated and unmarked in one transaction, under its project's lock.
/// </summary>
internal sealed class AlertDetector(Database database, ILogger<AlertDetector> log)
    : PeriodicService("alert detector", log)
{
    /// <summary>Few, because the project's other writes wait meanwhile.</summary>
    private const int BatchSize = 10;

    /// <summary>
    /// Under load it pauses longer, so a busy series is examined once for many values and ingest keeps its speed.
    /// </summary>
    private const double PauseToWorkRatio = 19;
    private const double MinPauseSeconds = 2;
    private const double MaxPauseSeconds = 60;

    protected override TimeSpan InitialDelay => TimeSpan.FromSeconds(MinPauseSeconds);

    /// <summary>Examines each series that is waiting, once.</summary>
    public async Task EvaluateAsync(CancellationToken ct)
    {
        const string sql = """
            SELECT projects.name, metric_series.id
            FROM metric_series
            JOIN projects ON projects.id = metric_series.project_id
            WHERE unexamined_since IS NOT NULL
            """;
        var waiting = await database.ReadAsync(session => session.QueryAsync<(string Project, long Id)>(sql), ct);
        foreach (var project in waiting.GroupBy(series => series.Project, series => series.Id))
        {
            foreach (var ids in project.Chunk(BatchSize))
            {
                await database.WriteAsync(session => EvaluateAsync(session, project.Key, ids), ct);
            }
        }
    }

    protected override async Task<TimeSpan> RunOnceAsync(CancellationToken ct)
    {
        var work = Stopwatch.StartNew();
        await EvaluateAsync(ct);
        var pause = work.Elapsed.TotalSeconds * PauseToWorkRatio;
        return TimeSpan.FromSeconds(Math.Clamp(pause, MinPauseSeconds, MaxPauseSeconds));
    }

    private static async Task EvaluateAsync(Session session, string projectName, long[] seriesIds)
    {
        var project = await Project.LockAsync(session, projectName);
        var condition = $"{session.In("id", "@ids")} AND unexamined_since IS NOT NULL";
        var parameters = new { ids = session.List(seriesIds) };
        var select = $"SELECT id, unexamined_since FROM metric_series WHERE {condition}";
        foreach (var (id, since) in await session.QueryAsync<(long, long)>(select, parameters))
        {
            if (await MetricSeries.FindEffectiveAsync(session, project.Id, id) is { ShouldAlert: true } series)
            {
                await new SeriesEvaluation(session, project, series).RunAsync(since);
            }
        }

        await session.ExecuteAsync($"UPDATE metric_series SET unexamined_since = NULL WHERE {condition}", parameters);
    }
}
