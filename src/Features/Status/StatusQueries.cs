using Logherd.Features.Projects;

namespace Logherd.Features.Status;

/// <summary>How much work is waiting or has gone wrong, across all projects.</summary>
internal sealed record ServiceStatus(long PendingLogs, long FailedLogs, long BlockedLogs, long DeadLetters);

/// <summary>A log that failed or is blocked.</summary>
internal sealed record FailedLog(
    long Id,
    [Sql("projects.name")] string Project,
    [Sql("jobs.guid")] string JobGuid,
    [Sql("jobs.name")] string? JobName,
    string Name,
    string ParseStatus,
    string? Error,
    Timestamp CreatedAt);

internal sealed class StatusQueries(Database database)
{
    private static readonly ListDefinition<FailedLog> FailedLogList = new(
        "logs JOIN jobs ON jobs.id = logs.job_id JOIN projects ON projects.id = logs.project_id", "logs.id DESC")
    {
        Condition = "logs.parse_status IN ('failed', 'blocked')",
    };

    public async Task<ServiceStatus> CountAsync(CancellationToken ct)
    {
        const string sql = """
            SELECT
                (SELECT COUNT(*) FROM logs WHERE parse_status = 'pending') AS pending_logs,
                (SELECT COUNT(*) FROM logs WHERE parse_status = 'failed') AS failed_logs,
                (SELECT COUNT(*) FROM logs WHERE parse_status = 'blocked') AS blocked_logs,
                (SELECT COUNT(*) FROM dead_letters) AS dead_letters
            """;
        return (await database.ReadAsync(session => session.FindAsync<ServiceStatus>(sql), ct))!;
    }

    public Task<Backlog> BacklogAsync(CancellationToken ct) => database.ReadAsync(Backlog.ReadAsync, ct);

    /// <summary>Those of all the projects that the caller administers.</summary>
    public Listing<FailedLog> FailedLogs(Caller caller) =>
        FailedLogList.In(database, ProjectRegistry.AdministeredBy(caller, "projects.name"));
}
