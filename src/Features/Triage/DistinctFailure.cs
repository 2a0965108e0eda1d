namespace Logherd.Features.Triage;

/// <summary>One way in which a job failed.</summary>
internal sealed record DistinctFailure
{
    public string? Kind { get; init; }

    public string? Test { get; init; }

    public string? Message { get; init; }

    public string? Signature { get; init; }

    /// <summary>The different ways in which its tests failed or, without any, the cause lines of its logs.</summary>
    public static async Task<List<DistinctFailure>> LoadAsync(Session session, long jobId, int limit)
    {
        var ofTests = $"""
            SELECT kind, tests.name AS test, message, signature
            FROM failures
            LEFT JOIN tests ON tests.id = failures.test_id
            WHERE job_id = @jobId AND NOT is_flaky AND NOT is_duplicate
            GROUP BY kind, tests.name, message, signature
            ORDER BY MIN(failures.id)
            LIMIT {limit}
            """;
        const string causes = """
            SELECT error_lines.text AS message, logs.signature
            FROM logs
            JOIN jobs ON jobs.id = logs.job_id
            JOIN error_lines ON error_lines.log_id = logs.id AND error_lines.line = logs.cause_line
            WHERE logs.job_id = @jobId AND NOT logs.is_duplicate
                AND (jobs.result <> 'success' OR jobs.is_result_from_reports)
            ORDER BY logs.id
            """;
        var failures = await session.QueryAsync<DistinctFailure>(ofTests, new { jobId });
        return failures.Count > 0 ? failures : await session.QueryAsync<DistinctFailure>(causes, new { jobId });
    }

    /// <summary>As a Mozilla harness would print it, which is the form that search terms are taken from.</summary>
    public string AsErrorLine() => (Kind, Test) switch
    {
        (Formats.FailureKinds.Crash, _) => $"PROCESS-CRASH | {Message} | {Test ?? "-"}",
        (_, null) => Message ?? "",
        _ => $"TEST-UNEXPECTED-FAIL | {Test} | {Message ?? "-"}",
    };
}
