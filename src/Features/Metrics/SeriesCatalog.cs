namespace Logherd.Features.Metrics;

/// <summary>Gives series their ids, and keeps their settings those of the latest value.</summary>
internal static class SeriesCatalog
{
    /// <returns>An id for each series, in the order given.</returns>
    public static async Task<List<long>> InternAsync(Session session, long projectId, List<MetricSeries> series)
    {
        var identities = series.Distinct().ToDictionary(one => one, one => one.ComputeIdentity());
        var wanted = new Dictionary<string, MetricSeries>();
        series.ForEach(one => wanted[identities[one]] = one);

        var stored = await LoadAsync(session, projectId, wanted.Keys);
        var changed = wanted
            .Where(pair => !stored.TryGetValue(pair.Key, out var known) || known with { Id = 0 } != pair.Value)
            .ToList();
        if (changed.Count > 0)
        {
            await UpsertAsync(session, projectId, changed);
            stored = await LoadAsync(session, projectId, wanted.Keys);
        }

        return series.ConvertAll(one => stored[identities[one]].Id);
    }

    private static async Task<Dictionary<string, MetricSeries>> LoadAsync(
        Session session, long projectId, IEnumerable<string> identities)
    {
        var sql = $"SELECT * FROM metric_series WHERE project_id = @projectId AND {session.In("identity", "@wanted")}";
        var series = await session.QueryAsync<MetricSeries>(sql, new { projectId, wanted = session.List(identities) });
        return series.ToDictionary(one => one.ComputeIdentity());
    }

    private static Task UpsertAsync(Session session, long projectId, List<KeyValuePair<string, MetricSeries>> series)
    {
        var rows = RowBatch.Of("metric_series", series)
            .Integer("project_id", _ => projectId)
            .Text("identity", row => row.Key)
            .Text("framework", row => row.Value.Framework)
            .Text("suite", row => row.Value.Suite)
            .Text("test", row => row.Value.Test)
            .Text("job_name", row => row.Value.JobName)
            .Text("platform", row => row.Value.Platform)
            .Text("options", row => row.Value.Options)
            .Text("application", row => row.Value.Application)
            .Text("extra_options", row => row.Value.ExtraOptions)
            .Text("tags", row => row.Value.Tags)
            .Text("unit", row => row.Value.Unit)
            .Boolean("lower_is_better", row => row.Value.LowerIsBetter)
            .Boolean("should_alert", row => row.Value.ShouldAlert)
            .Real("alert_threshold", row => row.Value.AlertThreshold)
            .Boolean("is_threshold_absolute", row => row.Value.IsThresholdAbsolute)
            .Integer("min_back_window", row => row.Value.MinBackWindow)
            .Integer("max_back_window", row => row.Value.MaxBackWindow)
            .Integer("fore_window", row => row.Value.ForeWindow);
        return session.InsertAsync(rows, rows.OverwriteOn("project_id, identity", "project_id", "identity"));
    }
}
