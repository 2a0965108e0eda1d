using Logherd.Store.Databases;

namespace Logherd.Store.Events;

internal sealed record OutgoingEvent(long ProjectId, string RoutingKey, string Payload);

/// <summary>Our own events. They are stored by the transaction that causes them, and sent on from the table.</summary>
internal static class Outbox
{
    public const string DefaultExchange = "exchange/logherd/events";

    /// <summary>Adds an event with the routing key <c>topic.project</c>, and <c>.detail</c> if there is one.</summary>
    public static void Add(Session session, Project project, string topic, object payload, string? detail = null)
    {
        var projectWord = WordOf(project);
        var routingKey = detail is null ? $"{topic}.{projectWord}" : $"{topic}.{projectWord}.{detail}";
        session.PendingEvents.Add(new OutgoingEvent(project.Id, routingKey, Json.Write(payload)));
    }

    /// <summary>A dot would make two words. Names are short ASCII, so a key stays within AMQP's 255 bytes.</summary>
    public static string WordOf(Project project) => project.Name.Replace('.', '_');

    /// <summary>
    /// Called last before a commit, so that the lock which keeps ids in commit order is held briefly.
    /// </summary>
    public static async Task FlushAsync(Session session)
    {
        if (session.PendingEvents.Count == 0)
        {
            return;
        }

        var rows = RowBatch.Of("events", session.PendingEvents)
            .Integer("project_id", outgoing => outgoing.ProjectId)
            .Text("routing_key", outgoing => outgoing.RoutingKey)
            .Text("payload", outgoing => outgoing.Payload)
            .Integer("created_at", _ => session.Now);
        await session.LockAsync(LockKind.Outbox);
        await session.InsertAsync(rows);
        session.AfterCommit(session.Database.EventsAdded.Raise);
    }

    public static Task<List<StoredEvent>> ReadAfterAsync(Session session, long id, int limit)
    {
        const string sql = """
            SELECT events.id, projects.name AS project, projects.is_private, routing_key, payload, events.created_at
            FROM events
            JOIN projects ON projects.id = events.project_id
            WHERE events.id > @id
            ORDER BY events.id
            LIMIT @limit
            """;
        return session.QueryAsync<StoredEvent>(sql, new { id, limit });
    }

    public static Task<long> OldestIdAsync(Session session) =>
        session.FindAsync<long>("SELECT COALESCE(MIN(id), 0) FROM events");

    public static Task<long> LatestIdAsync(Session session) =>
        session.FindAsync<long>("SELECT COALESCE(MAX(id), 0) FROM events");
}
