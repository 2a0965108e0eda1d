namespace Logherd.Ingest.Logs;

/// <summary>The fresh logs of one project, or its reparses: each is a queue of its own, and they take turns.</summary>
internal sealed class QueueTurn
{
    private const int MaxOffered = 16;

    public required long ProjectId { get; init; }

    public required bool IsReparse { get; init; }

    /// <summary>
    /// The queues that have a log due, best first: fresh logs before reparses, then the project that holds the fewest
    /// workers, so that slow logs cannot crowd out quick ones, then round the projects in order.
    /// </summary>
    public static Task<List<QueueTurn>> NextAsync(Session session, long lastServedProject)
    {
        // The recursion hops through the index from one project to the next, so the cost does not follow the backlog.
        const string sql = """
            WITH RECURSIVE waiting (project_id) AS (
                SELECT MIN(project_id) FROM logs WHERE parse_status = 'pending'
                UNION ALL
                SELECT (SELECT MIN(project_id) FROM logs WHERE parse_status = 'pending' AND project_id > waiting.project_id)
                FROM waiting
                WHERE waiting.project_id IS NOT NULL)
            SELECT waiting.project_id, kinds.is_reparse
            FROM waiting
            CROSS JOIN (SELECT FALSE AS is_reparse UNION ALL SELECT TRUE) AS kinds
            WHERE @Now >= (
                SELECT MIN(due_at)
                FROM logs
                WHERE parse_status = 'pending' AND project_id = waiting.project_id AND is_reparse = kinds.is_reparse)
            ORDER BY
                kinds.is_reparse,
                (SELECT COUNT(*) FROM logs WHERE project_id = waiting.project_id AND lease IS NOT NULL),
                waiting.project_id <= @lastServedProject,
                waiting.project_id
            LIMIT @MaxOffered
            """;
        return session.QueryAsync<QueueTurn>(sql, new { session.Now, lastServedProject, MaxOffered });
    }
}
