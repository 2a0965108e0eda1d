using Logherd.Analysis.Outcomes;

namespace Logherd.Features.Health;

/// <summary>Reads how far each job of a push has come.</summary>
internal static class PushJobs
{
    // A log that is only being parsed again has its results already. A running job's live log is waited for with its
    // job, or a gate inside that job would wait for its own output. The || '' keeps the planner from starting with the
    // pending logs of all projects.
    private const string IsAwaited = """
        format IS NULL AND (parse_status || '' = 'pending' OR (parse_status || '' = 'live' AND state = 'completed'))
        """;

    public static async Task<List<JobEvidence>> LoadAsync(Session session, long pushId)
    {
        const string sql = $"""
            SELECT guid, COALESCE(name, '') AS name, platform, options, state, result, is_result_from_reports,
                (SELECT COUNT(*) FROM logs WHERE job_id = jobs.id AND {IsAwaited}) AS pending_logs
            FROM jobs
            WHERE push_id = @pushId
            ORDER BY id + 0
            """;
        return (await session.QueryAsync<JobRow>(sql, new { pushId })).ConvertAll(job => job.ToEvidence());
    }

    public static Task<long> CountPendingLogsAsync(Session session, long pushId) => session.FindAsync<long>(
        $"SELECT COUNT(*) FROM jobs JOIN logs ON logs.job_id = jobs.id WHERE push_id = @pushId AND {IsAwaited}",
        new { pushId });

    private sealed class JobRow
    {
        public required string Guid { get; init; }

        public required string Name { get; init; }

        public string? Platform { get; init; }

        public string? Options { get; init; }

        public required string State { get; init; }

        public required string Result { get; init; }

        public bool IsResultFromReports { get; init; }

        public int PendingLogs { get; init; }

        private JobEnding Ending => (State, Result) switch
        {
            (JobStates.Unscheduled, _) => JobEnding.Unscheduled,
            (not JobStates.Completed, _) => JobEnding.Unfinished,
            (_, JobResults.Success or JobResults.TestFailed or JobResults.Busted or JobResults.Exception) => JobEnding.Ran,
            (_, JobResults.Skipped) => JobEnding.NothingToRun,
            (_, JobResults.Unknown) when IsResultFromReports => JobEnding.NothingToRun,
            _ => JobEnding.NoResult,
        };

        public JobEvidence ToEvidence() =>
            new(new JobKey(Name, Platform, Options), Guid, Ending, Result) { PendingLogs = PendingLogs };
    }
}
