using Logherd.Store;

namespace Logherd.Query;

/// <summary>How much of a push is still to come.</summary>
internal sealed class PushProgress
{
    public int Jobs { get; init; }

    public int PendingJobs { get; init; }

    /// <summary>A log that is only being parsed again has its results already, and keeps nobody waiting.</summary>
    public int PendingLogs { get; init; }

    public static async Task<PushProgress> ReadAsync(Session session, long pushId)
    {
        // The || '' keeps the planner from starting with the pending logs of all projects.
        const string sql = """
            SELECT COUNT(*) AS jobs, COUNT(*) FILTER (WHERE state <> 'completed') AS pending_jobs,
                (SELECT COUNT(*)
                    FROM jobs
                    JOIN logs ON logs.job_id = jobs.id
                    WHERE push_id = @pushId AND parse_status || '' IN ('pending', 'live') AND format IS NULL) AS pending_logs
            FROM jobs
            WHERE push_id = @pushId
            """;
        return (await session.FindAsync<PushProgress>(sql, new { pushId }))!;
    }
}
