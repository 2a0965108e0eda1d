namespace Logherd.Features.Treeherder;

internal sealed record PerformanceDatum(
    long Id, long SignatureId, long? JobId, long PushId, string? Revision, long PushTimestamp, double Value);

/// <summary>Series and their values, in the shapes of Treeherder's performance routes.</summary>
internal sealed class PerformanceQueries(Database database)
{
    private const int MaxValues = 200_000;

    public async Task<List<PerformanceSignature>> SignaturesAsync(
        Project project, SignatureFilter filter, CancellationToken ct)
    {
        var all = await database.ReadAsync(session => PerformanceSignature.LoadAsync(session, project.Id), ct);
        var active = await database.ReadAsync(session => FindActiveAsync(session, project.Id, filter), ct);
        return all.FindAll(signature => (active?.Contains(signature.Series.Id) ?? true) && filter.Allows(signature));
    }

    /// <returns>The values of each series, by its signature hash.</returns>
    public async Task<Dictionary<string, List<PerformanceDatum>>> DataAsync(
        Project project, DataFilter filter, CancellationToken ct)
    {
        var rows = await database.ReadAsync(session => LoadDataAsync(session, project.Id, filter), ct);
        if (rows.Count > MaxValues)
        {
            throw ProblemException.BadRequest(
                $"More than {MaxValues:N0} values match. Ask for a shorter time or fewer signatures.");
        }

        var chosen = rows.Where(row => filter.AllowsFramework(row.Framework));
        if (filter.SkipsRetriggers)
        {
            chosen = chosen.DistinctBy(row => (row.SeriesId, row.PushId));
        }

        var data = chosen.GroupBy(row => row.Identity, row => new PerformanceDatum(
            row.Id, row.SeriesId, row.JobId, row.PushId, row.Revision, row.PushedAt / 1000, Math.Round(row.Value, 2)));
        return data.ToDictionary(series => series.Key, series => series.ToList());
    }

    /// <summary>The series that have a value in the filter's time. Null when it names no time.</summary>
    private static async Task<HashSet<long>?> FindActiveAsync(Session session, long projectId, PerformanceFilter filter)
    {
        const string sql = """
            SELECT id
            FROM metric_series
            WHERE project_id = @projectId
                AND EXISTS (
                    SELECT 1 FROM metric_values WHERE series_id = metric_series.id AND pushed_at BETWEEN @from AND @to)
            """;
        var (from, to) = filter.TimeRange(session.Now);
        return (from, to) is (long.MinValue, long.MaxValue)
            ? null
            : [.. await session.QueryAsync<long>(sql, new { projectId, from, to })];
    }

    private static Task<List<DataRow>> LoadDataAsync(Session session, long projectId, DataFilter filter)
    {
        var (hashes, seriesIds, pushIds, jobIds) = (filter.Hashes, filter.SeriesIds, filter.PushIds, filter.JobIds);
        if (hashes.Count > 0 && seriesIds.Count > 0)
        {
            throw ProblemException.BadRequest("Give signatures or signature_id, not both.");
        }

        string?[] conditions =
        [
            hashes.Count > 0 ? $"metric_series.project_id = @projectId AND {session.In("identity", "@hashes")}" : null,
            seriesIds.Count > 0 ? session.In("series_id", "@seriesIds") : null,
            pushIds.Count > 0 ? session.In("push_id", "@pushIds") : null,
            jobIds.Count > 0 ? session.In("job_id", "@jobIds") : null,
        ];
        if (Array.TrueForAll(conditions, condition => condition is null))
        {
            throw ProblemException.BadRequest("Give one of signatures, signature_id, push_id and job_id.");
        }

        var sql = $"""
            SELECT metric_values.id, series_id, identity, framework, job_id, push_id, revision,
                metric_values.pushed_at, value
            FROM metric_values
            JOIN metric_series ON metric_series.id = metric_values.series_id
            JOIN pushes ON pushes.id = metric_values.push_id
            WHERE metric_series.project_id + 0 = @projectId AND metric_values.pushed_at BETWEEN @from AND @to
                AND {string.Join(" AND ", conditions.OfType<string>())}
            ORDER BY metric_values.pushed_at, push_id, metric_values.id
            LIMIT {MaxValues + 1}
            """;
        var (from, to) = filter.TimeRange(session.Now);
        var parameters = new
        {
            projectId,
            from,
            to,
            hashes = session.List(hashes),
            seriesIds = session.List(seriesIds),
            pushIds = session.List(pushIds),
            jobIds = session.List(jobIds),
        };
        return session.QueryAsync<DataRow>(sql, parameters);
    }

    private sealed class DataRow
    {
        public long Id { get; init; }

        public long SeriesId { get; init; }

        public required string Identity { get; init; }

        public required string Framework { get; init; }

        public long? JobId { get; init; }

        public long PushId { get; init; }

        public string? Revision { get; init; }

        public long PushedAt { get; init; }

        public double Value { get; init; }
    }
}
