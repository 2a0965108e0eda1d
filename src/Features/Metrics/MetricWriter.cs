namespace Logherd.Features.Metrics;

/// <summary>
/// Stores measurements, any number with the same few statements. Values that are there already keep their rows, so a
/// repeat or a reparse changes nothing. The caller holds the project's lock.
/// </summary>
internal sealed class MetricWriter(Session session, long projectId)
{
    private const string ValueColumns = "id, series_id, push_id, pushed_at, job_id, source, value, replicates";

    /// <returns>How many values are new.</returns>
    public async Task<int> SaveAsync(IReadOnlyList<Measurement> measurements)
    {
        if (measurements.Count == 0)
        {
            return 0;
        }

        var latest = measurements.Reverse().DistinctBy(PlaceOf).Reverse().ToList();
        var stored = await LoadAsync(latest);
        var wanted = await ToValuesAsync(latest);
        var places = latest.Select(PlaceOf).ToHashSet();
        var isReplaced = stored.ToLookup(value => places.Contains(value.Place));
        var ofOtherSources = isReplaced[false].Select(value => value.InJob).ToHashSet();
        wanted.RemoveAll(value => value.MayRepeat && ofOtherSources.Contains(value.InJob));

        var added = Without(wanted, isReplaced[true]);
        var removed = Without(isReplaced[true], wanted);
        await DeleteAsync(removed);
        await InsertAsync(added);
        await MarkForEvaluationAsync([.. added, .. removed]);
        return added.Count;
    }

    /// <summary>
    /// Keeps values with their push when its time or branch becomes known, or it is joined to another.
    /// </summary>
    public Task FollowPushAsync(long oldId, long newId) =>
        MoveAsync("push_id IN (@oldId, @newId)", "@newId", new { oldId, newId });

    /// <summary>Keeps values with their jobs when those have been given to another push.</summary>
    public Task FollowJobsAsync(IEnumerable<long> jobIds) => MoveAsync(
        session.In("job_id", "@jobIds"),
        "(SELECT push_id FROM jobs WHERE jobs.id = metric_values.job_id)",
        new { jobIds = session.List(jobIds) });

    private static Place PlaceOf(Measurement measurement) =>
        Place.Of(measurement.JobId, measurement.PushId, measurement.Source);

    /// <summary>Equal values count one by one, since a source may give the same number twice.</summary>
    private static List<StoredValue> Without(IEnumerable<StoredValue> values, IEnumerable<StoredValue> others)
    {
        var counts = others.CountBy(Key).ToDictionary();
        return [.. values.Where(value => !counts.ContainsKey(Key(value)) || counts[Key(value)]-- <= 0)];

        static (Place, long, double, string?) Key(StoredValue value) =>
            (value.Place, value.SeriesId, value.Value, value.Replicates);
    }

    private async Task<List<StoredValue>> LoadAsync(List<Measurement> measurements)
    {
        var sql = $"""
            SELECT {ValueColumns} FROM metric_values WHERE {session.In("job_id", "@jobIds")}
            UNION ALL
            SELECT {ValueColumns} FROM metric_values
            WHERE {session.In("push_id", "@pushIds")} AND job_id + 0 IS NULL AND {session.In("source", "@sources")}
            """;
        var withoutJob = measurements.FindAll(measurement => measurement.JobId is null);
        var parameters = new
        {
            jobIds = session.List(measurements.Select(measurement => measurement.JobId).OfType<long>()),
            pushIds = session.List(withoutJob.Select(measurement => measurement.PushId)),
            sources = session.List(withoutJob.Select(measurement => measurement.Source)),
        };
        return await session.QueryAsync<StoredValue>(sql, parameters);
    }

    private async Task<List<StoredValue>> ToValuesAsync(List<Measurement> measurements)
    {
        var metrics = measurements.SelectMany(from => from.Metrics, (from, metric) => (From: from, Metric: metric))
            .ToList();
        if (metrics.Count == 0)
        {
            return [];
        }

        var series = metrics.ConvertAll(item => item.From.SeriesOf(item.Metric));
        var seriesIds = await SeriesCatalog.InternAsync(session, projectId, series);
        var sql = $"SELECT id, pushed_at FROM pushes WHERE {session.In("id", "@ids")}";
        var ids = session.List(measurements.Select(measurement => measurement.PushId).Distinct());
        var pushTimes = (await session.QueryAsync<(long, long)>(sql, new { ids })).ToDictionary();
        var values = metrics.Zip(seriesIds, (item, seriesId) => new StoredValue
        {
            SeriesId = seriesId,
            PushId = item.From.PushId,
            PushedAt = pushTimes[item.From.PushId],
            JobId = item.From.JobId,
            LogId = item.From.LogId,
            Source = item.From.Source,
            Value = item.Metric.Value,
            Replicates = item.Metric.Replicates.Count > 0 ? Json.Write(item.Metric.Replicates) : null,
            MayRepeat = item.From.MayRepeatOtherSource && !MetricFrameworks.IsPerJob(item.Metric.Framework),
        });
        return [.. values];
    }

    private async Task DeleteAsync(List<StoredValue> values)
    {
        if (values.Count > 0)
        {
            var ids = session.List(values.Select(value => value.Id));
            await session.ExecuteAsync($"DELETE FROM metric_values WHERE {session.In("id", "@ids")}", new { ids });
        }
    }

    private Task InsertAsync(List<StoredValue> values)
    {
        var rows = RowBatch.Of("metric_values", values)
            .Integer("series_id", value => value.SeriesId)
            .Integer("push_id", value => value.PushId)
            .Integer("pushed_at", value => value.PushedAt)
            .Integer("job_id", value => value.JobId)
            .Integer("log_id", value => value.LogId)
            .Text("source", value => value.Source)
            .Real("value", value => value.Value)
            .Text("replicates", value => value.Replicates);
        return session.InsertAsync(rows);
    }

    private async Task MoveAsync(string condition, string newPushId, object parameters)
    {
        var update = $"""
            UPDATE metric_values
            SET push_id = {newPushId}, pushed_at = (SELECT pushed_at FROM pushes WHERE pushes.id = {newPushId})
            WHERE {condition}
            RETURNING series_id, pushed_at
            """;
        var before = await session.QueryAsync<StoredValue>(
            $"SELECT series_id, pushed_at FROM metric_values WHERE {condition}", parameters);
        if (before.Count > 0)
        {
            var after = await session.QueryAsync<StoredValue>(update, parameters);
            await MarkForEvaluationAsync([.. before, .. after]);
        }
    }

    /// <summary>
    /// One time serves them all: examining a series from further back than needed gives the same alerts.
    /// </summary>
    private async Task MarkForEvaluationAsync(List<StoredValue> values)
    {
        if (values.Count == 0)
        {
            return;
        }

        var sql = $"""
            UPDATE metric_series
            SET unexamined_since = @since
            WHERE {session.In("id", "@ids")} AND COALESCE(chosen_should_alert, should_alert)
                AND (unexamined_since IS NULL OR unexamined_since > @since)
            """;
        var ids = session.List(values.Select(value => value.SeriesId).Distinct());
        await session.ExecuteAsync(sql, new { ids, since = values.Min(value => value.PushedAt) });
    }

    private readonly record struct Place(long? JobId, long? PushId, string Source)
    {
        public static Place Of(long? jobId, long pushId, string source) =>
            new(jobId, jobId is null ? pushId : null, source);
    }

    private sealed record StoredValue
    {
        public long Id { get; init; }

        public long SeriesId { get; init; }

        public long PushId { get; init; }

        public long PushedAt { get; init; }

        public long? JobId { get; init; }

        public long? LogId { get; init; }

        public string Source { get; init; } = "";

        public double Value { get; init; }

        public string? Replicates { get; init; }

        public bool MayRepeat { get; init; }

        public Place Place => Place.Of(JobId, PushId, Source);

        public (long?, long, double) InJob => (JobId, SeriesId, Value);
    }
}
