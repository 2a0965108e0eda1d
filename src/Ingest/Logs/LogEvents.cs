namespace Logherd.Ingest.Logs;

/// <summary>The events that follow a log's outcome.</summary>
internal static class LogEvents
{
    // An event points to the results and does not carry them all, as brokers limit a message's size.
    private const int MaxFailuresListed = 20;
    private const int MaxMessageLength = 1000;

    public static async Task AnnounceAsync(Session session, Project project, long logId)
    {
        var log = (await LogReport.FindAsync(session, logId))!;
        if (log.ParseStatus is ParseStatuses.Failed or ParseStatuses.Blocked)
        {
            Outbox.Add(session, project, "log.failed", log);
        }
        else if (log.ParseStatus == ParseStatuses.Parsed && log.Kind != LogKinds.Manifest)
        {
            Outbox.Add(session, project, "log.parsed", log);
            await AnnounceFailuresAsync(session, project, log);
        }
    }

    /// <summary>
    /// A digest that was parsed first has announced its failures, and has only now become the duplicate. Those are left
    /// out, so that a job's failure is announced once in whatever order its logs are parsed.
    /// </summary>
    private static async Task AnnounceFailuresAsync(Session session, Project project, LogReport log)
    {
        const string key = "kind || '|' || COALESCE(test_id, 0) || '|' || COALESCE(status, '') || '|' || COALESCE(subtest, '')";
        const string sql = $"""
            SELECT kind, tests.name AS test, subtest, status, expected,
                substr(message, 1, @MaxMessageLength) AS message, COUNT(*) OVER () AS total
            FROM failures
            LEFT JOIN tests ON tests.id = failures.test_id
            WHERE log_id = @LogId AND NOT is_flaky AND NOT is_duplicate
                AND {key} NOT IN (
                    SELECT {key}
                    FROM failures
                    WHERE job_id = (SELECT job_id FROM logs WHERE id = @LogId) AND is_duplicate AND NOT is_flaky)
            ORDER BY failures.id
            LIMIT @MaxFailuresListed
            """;
        var failures = await session.QueryAsync<FailureRow>(
            sql,
            new { log.LogId, MaxMessageLength, MaxFailuresListed });
        if (failures.Count == 0)
        {
            return;
        }

        var payload = new
        {
            log.Project,
            log.Revision,
            log.JobGuid,
            log.JobName,
            log.Platform,
            log.LogId,
            failures[0].Total,
            failures = failures.Select(
                row => new { row.Kind, row.Test, row.Subtest, row.Status, row.Expected, row.Message }),
        };
        Outbox.Add(session, project, "tests.failed", payload);
    }

    private sealed class FailureRow
    {
        public required string Kind { get; init; }

        public string? Test { get; init; }

        public string? Subtest { get; init; }

        public string? Status { get; init; }

        public string? Expected { get; init; }

        public string? Message { get; init; }

        public long Total { get; init; }
    }
}
