using Logherd.Store.Databases;
using Logherd.Store.Work;

namespace Logherd.Store.Events;

/// <summary>
/// A reader's place in the outbox. All processes share it, and a lease lets one of them work at a time.
/// </summary>
internal sealed class EventCursor(Database database, string name)
{
    /// <summary>The name of the reader that sends events to the broker.</summary>
    public const string BrokerReader = "amqp";

    private static readonly LeasedQueue Cursors = new("event_cursors", "name", TimeSpan.FromSeconds(20))
    {
        DueColumn = "lease_ends_at",
        Where = "name = @name",
        Returning = "name, event_id",
    };

    private string _lastLease = "";

    /// <summary>
    /// Passes the next events to a handler, and moves past them if it succeeds before the lease ends.
    /// </summary>
    /// <returns>How many they were: 0 when there was nothing to do, or another process is doing it.</returns>
    public async Task<int> HandleNextAsync(
        int limit,
        Func<List<StoredEvent>, CancellationToken, Task> handle,
        CancellationToken ct)
    {
        if (!await database.ReadAsync(IsBehindAsync, ct) || await database.WriteAsync(TakeAsync, ct) is not { } cursor)
        {
            return 0;
        }

        var position = cursor.EventId;
        try
        {
            using var leased = CancellationTokenSource.CreateLinkedTokenSource(ct);
            leased.CancelAfter(Cursors.Term);
            var events = await database.ReadAsync(session => Outbox.ReadAfterAsync(session, position, limit), ct);
            await handle(events, leased.Token);
            position = events.LastOrDefault()?.Id ?? position;
            return events.Count;
        }
        finally
        {
            await database.WriteAsync(
                session => Cursors.ReleaseAsync(session, cursor, dueAt: 0, "event_id = @position", new { position }),
                CancellationToken.None);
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

    /// <summary>A lease that an outage kept this reader from giving back need not be waited out.</summary>
    private async Task<Row?> TakeAsync(Session session)
    {
        const string prepare = """
            INSERT INTO event_cursors (name, event_id, lease_ends_at)
            VALUES (@name, 0, 0)
            ON CONFLICT (name) DO UPDATE SET lease_ends_at = 0 WHERE event_cursors.lease = @lastLease
            """;
        await session.ExecuteAsync(prepare, new { name, lastLease = _lastLease });
        var cursor = await Cursors.TakeAsync<Row>(session, new { name });
        _lastLease = cursor?.Lease ?? _lastLease;
        return cursor;
    }

    private sealed record Row(string Lease, string Name, long EventId) : ILeasedRow
    {
        public object Key => Name;
    }
}
