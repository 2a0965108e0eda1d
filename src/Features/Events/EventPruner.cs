namespace Logherd.Features.Events;

/// <summary>Removes old events from the outbox, but never one that the broker has yet to confirm.</summary>
/// <param name="database">Holds the outbox.</param>
/// <param name="isBrokerUsed">Whether this process is set to use one. Without a broker nothing waits for its cursor.</param>
/// <param name="log">Takes its failures.</param>
internal sealed class EventPruner(Database database, bool isBrokerUsed, ILogger<EventPruner> log)
    : PeriodicService("event pruner", log)
{
    public static readonly TimeSpan KeptFor = TimeSpan.FromDays(7);

    private const int BatchSize = 1000;
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(10);

    /// <summary>Removes one batch, and says how many events that was.</summary>
    public Task<int> PruneAsync(CancellationToken ct) => database.WriteAsync(PruneOldestAsync, ct);

    protected override async Task<TimeSpan> RunOnceAsync(CancellationToken ct) =>
        await PruneAsync(ct) == BatchSize ? TimeSpan.Zero : Interval;

    /// <summary>The newest event stays, so that a subscriber who comes back can be told what it has missed.</summary>
    private async Task<int> PruneOldestAsync(Session session)
    {
        const string sql = """
            DELETE FROM events
            WHERE id IN (SELECT id FROM events ORDER BY id LIMIT @BatchSize) AND id <= @sent AND created_at < @before
                AND id < (SELECT MAX(id) FROM events)
            """;

        // Only the consumers need to be told of the broker, so a worker may know of it by them alone.
        var isWaitedFor = isBrokerUsed || await session.FindAsync<bool>("SELECT COUNT(is_consuming) > 0 FROM processes");
        var sent = isWaitedFor ? await EventCursor.PositionAsync(session, EventCursor.BrokerReader) : long.MaxValue;
        var before = session.NowMinus(KeptFor);
        return await session.ExecuteAsync(sql, new { BatchSize, sent, before });
    }
}
