namespace Logherd.Features.Notifications;

/// <summary>A leased row of <c>watched_pushes</c>, the queue of pushes that rules have yet to look at.</summary>
internal sealed record WatchedPush : ILeasedRow
{
    public static readonly LeasedQueue Queue = new("watched_pushes", "push_id", TimeSpan.FromMinutes(2))
    {
        OrderBy = "due_at, push_id",
        Returning = """
            push_id, touches, has_news,
            (SELECT projects.name
                FROM pushes
                JOIN projects ON projects.id = pushes.project_id
                WHERE pushes.id = watched_pushes.push_id) AS project
            """,
    };

    public required long PushId { get; init; }

    public required long Touches { get; init; }

    public required bool HasNews { get; init; }

    public required string Lease { get; init; }

    public required string Project { get; init; }

    object ILeasedRow.Key => PushId;

    /// <summary>A push that is in the queue keeps its time, so a busy one is not examined for each of its jobs.</summary>
    public static async Task AddAsync(Session session, IReadOnlyCollection<long> pushIds, bool hasNews)
    {
        var sql = $"""
            INSERT INTO watched_pushes (push_id, touches, has_news, due_at)
            SELECT id, 1, @hasNews, @Now FROM pushes WHERE {session.In("id", "@ids")} ORDER BY id
            ON CONFLICT (push_id) DO UPDATE
            SET touches = watched_pushes.touches + 1, has_news = watched_pushes.has_news OR excluded.has_news
            """;
        if (pushIds.Count > 0)
        {
            await session.ExecuteAsync(sql, new { ids = session.List(pushIds), hasNews, session.Now });
        }
    }

    /// <summary>Ends the lease. The push leaves the queue, unless it is to come again or was touched meanwhile.</summary>
    /// <returns>False when the lease has been lost, and the push is another process's to speak of.</returns>
    public async Task<bool> ReleaseAsync(Session session, long? againAt) =>
        (againAt is null && await Queue.DeleteAsync(session, this, "touches = @Touches", new { Touches }))
        || await Queue.ReleaseAsync(session, this, againAt ?? session.Now);
}
