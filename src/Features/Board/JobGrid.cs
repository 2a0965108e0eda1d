using Logherd.Features.Jobs;

namespace Logherd.Features.Board;

/// <summary>What the runs of one job have in common from push to push.</summary>
internal readonly record struct JobKind(string? Platform, string? Options, string Name)
{
    public static JobKind Of(BoardJob job) => new(job.Platform, job.Options, job.Name);
}

/// <summary>Reads the jobs of some pushes by kind, for a grid of jobs by pushes.</summary>
internal sealed class JobGrid(Database database)
{
    /// <summary>The kinds of which the filter chooses some job, and whether any such job failed.</summary>
    public Task<List<(JobKind Kind, bool HasFailed)>> ListKindsAsync(
        List<BoardPush> pushes, BoardFilter filter, CancellationToken ct) =>
        database.ReadAsync(session => ListKindsAsync(session, pushes, filter), ct);

    /// <summary>Every run of these kinds, since a failure means little without the passes around it.</summary>
    public async Task<ILookup<(JobKind Kind, long PushId), BoardJob>> ListRunsAsync(
        List<BoardPush> pushes, List<JobKind> kinds, CancellationToken ct)
    {
        var jobs = await database.ReadAsync(session => ListRunsAsync(session, pushes, kinds), ct);
        return jobs.OrderBy(job => job.Id).ToLookup(job => (JobKind.Of(job), job.PushId));
    }

    private static async Task<List<(JobKind, bool)>> ListKindsAsync(
        Session session, List<BoardPush> pushes, BoardFilter filter)
    {
        var sql = $"""
            SELECT platform, {Job.OptionsAndConfigSql}, COALESCE(name, ''),
                SUM(CASE WHEN {BoardJob.FailedSql} THEN 1 ELSE 0 END)
            FROM jobs
            WHERE {session.In("push_id", "@pushIds")} AND {filter.JobCondition(session)}
            GROUP BY 1, 2, 3
            """;
        var rows = await session.QueryAsync<(string? Platform, string? Options, string Name, long Failed)>(
            sql, filter.Parameters(new { pushIds = session.List(pushes.Select(push => push.Id)) }));
        return rows.ConvertAll(row => (new JobKind(row.Platform, row.Options, row.Name), row.Failed > 0));
    }

    private static Task<List<BoardJob>> ListRunsAsync(Session session, List<BoardPush> pushes, List<JobKind> kinds)
    {
        var sql = $"""
            SELECT {BoardJob.Columns}
            FROM jobs
            WHERE {session.In("push_id", "@pushIds")}
                AND {session.In("COALESCE(name, '')", "@names")}
                AND {session.In("COALESCE(platform, '')", "@platforms")}
            """;
        var pushIds = session.List(pushes.Select(push => push.Id));
        var names = session.List(kinds.Select(kind => kind.Name).Distinct());
        var platforms = session.List(kinds.Select(kind => kind.Platform ?? "").Distinct());
        return session.QueryAsync<BoardJob>(sql, new { pushIds, names, platforms });
    }
}
