using Logherd.Ingest.Jobs;

namespace Logherd.Ingest.Results;

/// <summary>Keeps a job's counts, and a result that comes from its reports, in step with its logs.</summary>
internal static class JobTotals
{
    /// <summary>The results of steps that say more than that something broke, the most telling first.</summary>
    private static readonly string[] StepEndings = [JobResults.TestFailed, JobResults.UserCancel, JobResults.Exception];

    /// <summary>The caller holds the project's lock.</summary>
    public static async Task RefreshAsync(Session session, Project project, long jobId)
    {
        var job = await JobFinder.RequireAsync(session, project, jobId);
        var logs = await JobLog.LoadAsync(session, jobId);
        var failures = await CountFailuresAsync(session, job, logs);
        var result = job.IsResultFromReports ? ResultOf(logs, failures, job.ExitCode) : job.Result;
        if (job.IsResultFromReports && result is (JobResults.Success or JobResults.Unknown))
        {
            // The report that did not arrive may be the one with the failures.
            result = await JobAttachments.LacksLogAsync(session, jobId) ? JobResults.Exception : result;
        }

        await SaveAsync(session, jobId, logs, failures, result);
        if (result != job.Result)
        {
            await JobEvents.AnnounceAsync(session, project, [job with { Result = result }]);
        }
    }

    /// <summary>Failures that retention has removed still count, or a late message would turn the job green.</summary>
    private static async Task<long> CountFailuresAsync(Session session, StoredJob job, List<JobLog> logs)
    {
        const string sql = "SELECT COUNT(*) FROM failures WHERE job_id = @Id AND NOT is_flaky AND NOT is_duplicate";
        if (job.ResultsExpiredAt is not null)
        {
            var before = await session.FindAsync<long>("SELECT failures FROM jobs WHERE id = @Id", new { job.Id });
            return Math.Max(before, await session.FindAsync<long>(sql, new { job.Id }));
        }

        await DigestLogs.MarkDuplicatesAsync(session, job.Id, logs);
        return await session.FindAsync<long>(sql, new { job.Id });
    }

    /// <summary>Bad news is given at once. Success needs every report to have been read.</summary>
    private static string ResultOf(List<JobLog> logs, long failures, long? exitCode)
    {
        if (failures > 0 || logs.Exists(log => log.Failed > 0))
        {
            return JobResults.TestFailed;
        }

        if (Array.Find(StepEndings, ending => logs.Exists(log => log.StepResult == ending)) is { } worst)
        {
            return worst;
        }

        if (exitCode is not (null or 0) || logs.Exists(log => log.IsBroken))
        {
            return JobResults.Busted;
        }

        if (logs.Exists(log => log.ParseStatus is ParseStatuses.Failed or ParseStatuses.Blocked))
        {
            return JobResults.Exception;
        }

        var isWaiting = logs.Exists(log => log.ParseStatus is ParseStatuses.Pending or ParseStatuses.Live && log.Format is null);
        if (!isWaiting && logs.Exists(log => log.IsNotUnderstood) && !logs.Exists(log => log.IsReport))
        {
            return JobResults.Exception;
        }

        return isWaiting || logs.TrueForAll(log => log.Format is null) ? JobResults.Unknown : JobResults.Success;
    }

    private static async Task SaveAsync(Session session, long jobId, List<JobLog> logs, long failures, string result)
    {
        const string sql = """
            UPDATE jobs
            SET tests = @passed + @failed + @skipped, passed = @passed, failed = @failed, skipped = @skipped,
                failures = @failures, is_broken = @isBroken, result = @result, updated_at = @Now
            WHERE id = @jobId
                AND (passed, failed, skipped, failures, is_broken, result)
                    <> (@passed, @failed, @skipped, @failures, @isBroken, @result)
            """;
        var counted = logs.FindAll(log => !log.IsDuplicate && !log.IsCovered);
        var parameters = new
        {
            jobId,
            passed = counted.Sum(log => log.Passed),
            failed = counted.Sum(log => log.Failed),
            skipped = counted.Sum(log => log.Skipped),
            failures,
            isBroken = logs.Exists(log => log.IsBroken),
            result,
            session.Now,
        };
        await session.ExecuteAsync(sql, parameters);
    }
}
