using System.Text.Json.Serialization;

namespace Logherd.Ingest.Logs;

/// <summary>
/// How the parsing of one log went. It answers a report's sender, and is the payload of the log events.
/// </summary>
internal sealed record LogReport
{
    public required string Project { get; init; }

    public string? Revision { get; init; }

    public required string JobGuid { get; init; }

    public string? JobName { get; init; }

    public string? Platform { get; init; }

    /// <summary>The result of the whole job, as it stands.</summary>
    public required string Result { get; init; }

    public required long LogId { get; init; }

    public required string Name { get; init; }

    public required string ParseStatus { get; init; }

    public string? Error { get; init; }

    public string? Format { get; init; }

    public long? Tests { get; init; }

    public long? Subtests { get; init; }

    public long? Passed { get; init; }

    public long? Failed { get; init; }

    public long? Skipped { get; init; }

    public bool? Broken { get; init; }

    public IReadOnlyList<string> Warnings => Json.Read<List<string>>(WarningsJson) ?? [];

    [JsonIgnore]
    public string? WarningsJson { get; init; }

    [JsonIgnore]
    public string? Kind { get; init; }

    public static Task<LogReport?> FindAsync(Session session, long logId)
    {
        const string sql = """
            SELECT projects.name AS project, pushes.revision,
                jobs.guid AS job_guid, jobs.name AS job_name, jobs.platform,
                jobs.result, logs.id AS log_id, logs.name, logs.kind, parse_status, error, format, logs.tests, subtests,
                logs.passed, logs.failed, logs.skipped, logs.is_broken AS broken, warnings AS warnings_json
            FROM logs
            JOIN jobs ON jobs.id = logs.job_id
            JOIN pushes ON pushes.id = jobs.push_id
            JOIN projects ON projects.id = logs.project_id
            WHERE logs.id = @logId
            """;
        return session.FindAsync<LogReport>(sql, new { logId });
    }
}
