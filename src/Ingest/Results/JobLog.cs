using Logherd.Formats;

namespace Logherd.Ingest.Results;

/// <summary>What a job's totals need to know about one of its logs.</summary>
internal sealed class JobLog
{
    public required long Id { get; init; }

    /// <summary>One of <see cref="LogKinds"/>.</summary>
    public required string Kind { get; init; }

    public string? BlobHash { get; init; }

    public required string ParseStatus { get; init; }

    /// <summary>Null until it has been parsed once.</summary>
    public string? Format { get; init; }

    public long? SetId { get; init; }

    public long Passed { get; init; }

    public long Failed { get; init; }

    public long Skipped { get; init; }

    public bool IsBroken { get; init; }

    public bool IsNotUnderstood { get; init; }

    public bool IsReport => Format is not (null or LogFormats.Text);

    public bool IsDuplicate { get; set; }

    /// <summary>It was cut off, and another log has all of its results. Not stored, since its errors still count.</summary>
    public bool IsCovered { get; set; }

    /// <summary>How its step ended, if it has one.</summary>
    public string? StepResult { get; init; }

    public static Task<List<JobLog>> LoadAsync(Session session, long jobId)
    {
        const string sql = """
            SELECT id, kind, blob_hash, parse_status, format, set_id, passed, failed, skipped, is_broken, is_duplicate,
                is_not_understood, (SELECT result FROM steps WHERE steps.log_id = logs.id) AS step_result
            FROM logs
            LEFT JOIN packs ON packs.log_id = logs.id
            WHERE job_id = @jobId
            """;
        return session.QueryAsync<JobLog>(sql, new { jobId });
    }
}
