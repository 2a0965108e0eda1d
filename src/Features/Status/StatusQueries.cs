namespace Logherd.Features.Status;

/// <summary>How much work is waiting or has gone wrong, across all projects.</summary>
internal sealed record ServiceStatus
{
    public long PendingLogs { get; init; }

    public long FailedLogs { get; init; }

    public long BlockedLogs { get; init; }

    public long DeadLetters { get; init; }

    public static async Task<ServiceStatus> ReadAsync(Database database, CancellationToken ct)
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
}
