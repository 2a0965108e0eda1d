namespace Logherd.Features.Health;

/// <summary>How much of a push is still to come, and how much never will.</summary>
internal sealed class PushProgress
{
    /// <summary>A job that only uploads files, none of them a report, has the result unknown and was never to have one.</summary>
    public const string IsAnsweredSql = """
        (result IN ('success', 'testfailed', 'busted', 'exception', 'skipped') OR (result = 'unknown' AND is_result_from_reports))
        """;

    // A log that is only being parsed again has its results already. A running job's live log is waited for with its
    // job, or a gate inside that job would wait for its own output. The || '' keeps the planner from starting with the
    // pending logs of all projects.
    private const string IsAwaited = """
        format IS NULL AND (parse_status || '' = 'pending' OR (parse_status || '' = 'live' AND state = 'completed'))
        """;

    private const string CountPendingLogs =
        $"SELECT COUNT(*) FROM jobs JOIN logs ON logs.job_id = jobs.id WHERE push_id = @pushId AND {IsAwaited}";

    public int Jobs { get; init; }

    public int PendingJobs { get; init; }

    public int PendingLogs { get; init; }

    /// <summary>The kinds of job of which each run was cancelled, superseded, or ended without saying how.</summary>
    public int JobsWithoutResult { get; init; }

    /// <summary>The name and the result of one of those.</summary>
    public string? FirstWithoutResult { get; init; }

    public static async Task<PushProgress> ReadAsync(Session session, long pushId)
    {
        const string sql = $"""
            SELECT CAST(COALESCE(SUM(runs), 0) AS BIGINT) AS jobs,
                CAST(COALESCE(SUM(unfinished), 0) AS BIGINT) AS pending_jobs,
                ({CountPendingLogs}) AS pending_logs,
                COUNT(*) FILTER (WHERE unfinished + answered = 0) AS jobs_without_result,
                MIN(COALESCE(name, 'a job') || ' (' || result || ')') FILTER (WHERE unfinished + answered = 0)
                    AS first_without_result
            FROM (
                SELECT name, MIN(result) AS result, COUNT(*) AS runs,
                    COUNT(*) FILTER (WHERE state <> 'completed') AS unfinished,
                    COUNT(*) FILTER (WHERE {IsAnsweredSql}) AS answered
                FROM jobs
                WHERE push_id = @pushId
                GROUP BY name, platform, options) AS kinds
            """;
        return (await session.FindAsync<PushProgress>(sql, new { pushId }))!;
    }

    public static Task<long> CountPendingLogsAsync(Session session, long pushId) =>
        session.FindAsync<long>(CountPendingLogs, new { pushId });
}
