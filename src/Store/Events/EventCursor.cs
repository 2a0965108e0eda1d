using Logherd.Store.Databases;

namespace Logherd.Store.Events;

/// <summary>
/// A reader's place in the outbox. All processes share it, and a lease lets one of them work at a time.
/// </summary>
internal sealed class EventCursor(Database database, string name)
{
    /// <summary>The name of the reader that sends events to the broker.</summary>
    public const string BrokerReader = "amqp";

    private static readonly TimeSpan LeaseTime = TimeSpan.FromSeconds(20);

    private readonly string _lease = Guid.NewGuid().ToString("N");

    /// <summary>
    /// Passes the next events to a handler, and moves past them if it succeeds before the lease ends.
    /// </summary>
    /// <returns>False when there was nothing to do, or another process is doing it.</returns>
    public async Task<bool> HandleNextAsync(
        int limit,
        Func<List<StoredEvent>, CancellationToken, Task> handle,
        CancellationToken ct)
    {
        if (!await database.ReadAsync(IsBehindAsync, ct)
            || await database.WriteAsync(TakeLeaseAsync, ct) is not { } position)
        {
            return false;
        }

        try
        {
            using var leased = CancellationTokenSource.CreateLinkedTokenSource(ct);
            leased.CancelAfter(LeaseTime);
            var events = await database.ReadAsync(session => Outbox.ReadAfterAsync(session, position, limit), ct);
            await handle(events, leased.Token);
            position = events.LastOrDefault()?.Id ?? position;
            return true;
        }
        finally
        {
            await database.WriteAsync(session => ReleaseAsync(session, position), CancellationToken.None);
        }
    }

    public static Task<long> PositionAsync(Session session, string name) =>
        session.FindAsync<long>("SELECT event_id FROM event_cursors WHERE name = @name", new { name });

    /// <summary>For a reader that has no use for what happened before now.</summary>
    public static async Task SkipToEndAsync(Session session, string name)
    {
        const string sql = """
            INSERT INTO event_cursors (name, event_id, lease_ends_at)
            VALUES (@name, @latest, 0)
            ON CONFLICT (name) DO UPDATE SET event_id = excluded.event_id
            """;
        await session.ExecuteAsync(sql, new { name, latest = await Outbox.LatestIdAsync(session) });
    }

    private async Task<bool> IsBehindAsync(Session session) =>
        await PositionAsync(session, name) < await Outbox.LatestIdAsync(session);

    private Task<long?> TakeLeaseAsync(Session session)
    {
        const string sql = """
            INSERT INTO event_cursors (name, event_id, lease, lease_ends_at)
            VALUES (@name, 0, @lease, @until)
            ON CONFLICT (name) DO UPDATE SET lease = excluded.lease, lease_ends_at = excluded.lease_ends_at
            WHERE event_cursors.lease_ends_at <= @Now OR event_cursors.lease = @lease
            RETURNING event_id
            """;
        var until = session.Now + (long)LeaseTime.TotalMilliseconds;
        return session.FindAsync<long?>(sql, new { name, lease = _lease, until, session.Now });
    }

    private Task<int> ReleaseAsync(Session session, long position)
    {
        const string sql = """
            UPDATE event_cursors
            SET event_id = @position, lease = NULL, lease_ends_at = 0
            WHERE name = @name AND lease = @lease
            """;
        return session.ExecuteAsync(sql, new { name, lease = _lease, position });
    }
}
