namespace Logherd.Features.Notifications;

/// <summary>A leased row of <c>watched_pushes</c>, the queue of pushes that rules have yet to look at.</summary>
internal sealed record WatchedPush
{
    private static readonly TimeSpan LeaseTime = TimeSpan.FromMinutes(2);

    public required long PushId { get; init; }

    public required long Touches { get; init; }

    public required bool HasNews { get; init; }

    public required string Lease { get; init; }

    public required string Project { get; init; }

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

    public static async Task<bool> AnyDueAsync(Session session) =>
        await session.FindAsync<long?>("SELECT push_id FROM watched_pushes WHERE due_at <= @Now LIMIT 1", new { session.Now })
            is not null;

    public static Task<WatchedPush?> TakeAsync(Session session)
    {
        var sql = $"""
            UPDATE watched_pushes
            SET lease = @lease, due_at = @until
            WHERE push_id = (
                SELECT push_id FROM watched_pushes WHERE due_at <= @Now ORDER BY due_at, push_id LIMIT 1 {session.SkipLocked})
            RETURNING push_id, touches, has_news, lease,
                (SELECT projects.name
                    FROM pushes
                    JOIN projects ON projects.id = pushes.project_id
                    WHERE pushes.id = watched_pushes.push_id) AS project
            """;
        var until = session.Now + (long)LeaseTime.TotalMilliseconds;
        return session.FindAsync<WatchedPush>(sql, new { lease = Guid.NewGuid().ToString("N"), until, session.Now });
    }

    /// <summary>Ends the lease. The push leaves the queue, unless it is to come again or was touched meanwhile.</summary>
    /// <returns>False when the lease has been lost, and the push is another process's to speak of.</returns>
    public async Task<bool> ReleaseAsync(Session session, long? againAt)
    {
        const string remove = "DELETE FROM watched_pushes WHERE push_id = @PushId AND lease = @Lease AND touches = @Touches";
        const string keep = "UPDATE watched_pushes SET lease = NULL, due_at = @dueAt WHERE push_id = @PushId AND lease = @Lease";
        var parameters = new { PushId, Lease, Touches, dueAt = againAt ?? session.Now };
        return (againAt is null && await session.ExecuteAsync(remove, parameters) == 1)
            || await session.ExecuteAsync(keep, parameters) == 1;
    }
}
