using Logherd.Features.Board;
using Logherd.Features.Health;
using Logherd.Features.History;

namespace Logherd.Features.Feeds;

internal enum BranchStatus
{
    Unknown,
    Pending,
    Passing,
    Failing,
}

/// <summary>Sums up a branch by its latest push that has an outcome, so that a push in progress changes nothing yet.</summary>
internal static class BranchStatuses
{
    private const int MaxPushes = 20;

    public static async Task<BranchStatus> ReadAsync(Session session, Project project, BoardFilter filter)
    {
        var lines = await PushHistory.OpenAsync(session, project.Id);
        if (filter.Branch is null || lines.NamesMain(filter.Branch))
        {
            filter = filter with { Branch = lines.MainBranch, IsMainLine = true };
        }

        var board = new PushBoard(session, project.Id, filter with { NeedsJobs = true });
        var fallback = BranchStatus.Unknown;
        foreach (var push in await board.ReadPushesAsync(MaxPushes))
        {
            var counts = await board.CountAsync(push.Id);
            var statuses = counts.Select(count => count.Status).ToHashSet();
            if (statuses.Any(BoardJob.IsFailure) && !await PassedWhenRerunAsync(session, project, filter, push.Id))
            {
                return BranchStatus.Failing;
            }

            // A job whose reports are still to be parsed has the result unknown.
            var isUnfinished = statuses.Overlaps([JobStates.Pending, JobStates.Running])
                || (statuses.Contains(JobResults.Unknown) && (await PushProgress.ReadAsync(session, push.Id)).PendingLogs > 0);
            if (statuses.Contains(JobResults.Success) && !isUnfinished)
            {
                return BranchStatus.Passing;
            }

            fallback = isUnfinished ? BranchStatus.Pending : fallback;
        }

        return fallback;
    }

    /// <summary>A passing job of the same name may be another shard, so only the verdicts can tell a rerun.</summary>
    private static async Task<bool> PassedWhenRerunAsync(Session session, Project project, BoardFilter filter, long pushId)
    {
        var sql = $"""
            SELECT COALESCE(name, ''), platform, {BoardJob.FailedSql}
            FROM jobs
            WHERE push_id = @push AND {filter.JobCondition(session)} AND ({BoardJob.FailedSql} OR result = 'success')
            """;
        var jobs = await session.QueryAsync<(string Name, string? Platform, bool HasFailed)>(
            sql, filter.Parameters(new { push = pushId }));
        var failed = jobs.Where(job => job.HasFailed).Select(job => (job.Name, job.Platform)).ToHashSet();
        if (!failed.IsSubsetOf(jobs.Where(job => !job.HasFailed).Select(job => (job.Name, job.Platform))))
        {
            return false;
        }

        var health = await new PushHealthReader(session, project).ReadAsync(pushId);
        var findings = health.Failures.ToLookup(finding => (finding.JobName, finding.Platform));
        return failed.All(job => findings.Contains(job) && findings[job].All(PassedToo));

        bool PassedToo(HealthFinding finding) =>
            finding.Links.Any(run => run.Outcome == "passed" && run.Revision == health.Revision);
    }
}
