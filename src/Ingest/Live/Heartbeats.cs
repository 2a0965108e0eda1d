using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Live;

/// <summary>
/// Watches the jobs that have sent a step or a heartbeat. Writing a job's row also locks it, so that whatever changes
/// the job's steps takes turns, in any number of processes. It is taken after the project's lock, never before.
/// </summary>
internal static class Heartbeats
{
    /// <returns>The job's id, or null if it is not being watched.</returns>
    public static Task<long?> RenewAsync(Session session, string project, string guid)
    {
        const string sql = """
            UPDATE heartbeats
            SET heard_at = @Now
            WHERE job_id = (
                SELECT jobs.id
                FROM jobs
                JOIN projects ON projects.id = jobs.project_id
                WHERE projects.name = @project AND guid = @guid)
            RETURNING job_id
            """;
        return session.FindAsync<long?>(sql, new { project, guid, session.Now });
    }

    /// <summary>A job that was waiting or lost is running from now on. The caller holds the project's lock.</summary>
    public static async Task<StoredJob> WatchAsync(Session session, Project project, string guid)
    {
        const string sql = """
            INSERT INTO heartbeats (job_id, heard_at)
            VALUES (@Id, @Now)
            ON CONFLICT (job_id) DO UPDATE SET heard_at = excluded.heard_at
            """;
        var job = await JobFinder.RequireAsync(session, project, guid);
        await session.ExecuteAsync(sql, new { job.Id, session.Now });
        return job.LostAt is not null || job.State is JobStates.Pending or JobStates.Unscheduled
            ? await ChangeAsync(session, project, JobMerge.Resume(job))
            : job;
    }

    public static Task<List<(long JobId, string Project)>> FindSilentAsync(Session session, long since)
    {
        const string sql = """
            SELECT job_id, projects.name
            FROM heartbeats
            JOIN jobs ON jobs.id = job_id
            JOIN projects ON projects.id = jobs.project_id
            WHERE heard_at < @since
            """;
        return session.QueryAsync<(long, string)>(sql, new { since });
    }

    /// <summary>Stops watching a job that is still silent, and marks as lost whatever it has not ended.</summary>
    public static async Task GiveUpAsync(Session session, string projectName, long jobId, long since, LogQueue queue)
    {
        const string sql = "DELETE FROM heartbeats WHERE job_id = @jobId AND heard_at < @since RETURNING heard_at";
        var project = await Project.LockAsync(session, projectName);
        if (await session.FindAsync<long?>(sql, new { jobId, since }) is not { } heardAt)
        {
            return;
        }

        var job = await JobFinder.RequireAsync(session, project, jobId);
        await new StepWriter(session, project, job, queue).LoseRunningStepsAsync(heardAt);
        if (job.State != JobStates.Completed)
        {
            await ChangeAsync(session, project, JobMerge.Lose(job, session.Now));
        }
    }

    private static async Task<StoredJob> ChangeAsync(Session session, Project project, StoredJob job)
    {
        await new JobRows(session, project).UpsertAsync([job]);
        await JobEvents.AnnounceAsync(session, project, [job]);
        return job;
    }
}
