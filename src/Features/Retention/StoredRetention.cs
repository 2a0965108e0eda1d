namespace Logherd.Features.Retention;

/// <summary>A project's policy and its schedule, as the API shows them.</summary>
/// <param name="Policy">The rules.</param>
/// <param name="NextRunAt">Null while the rules keep everything.</param>
/// <param name="Due">A run is under way, or waits for a worker.</param>
/// <param name="LastRun">Null before the first.</param>
internal sealed record RetentionState(RetentionPolicy Policy, Timestamp? NextRunAt, bool Due, RetentionReport? LastRun);

/// <summary>Reads and writes <c>retention_policies</c>.</summary>
internal static class StoredRetention
{
    /// <summary>The least time between runs. A new policy waits as long, which leaves time to mend a slip.</summary>
    public static readonly TimeSpan Interval = TimeSpan.FromHours(1);

    public static async Task<RetentionState> FindAsync(Session session, long projectId)
    {
        const string sql = "SELECT rules, due_at, last_run FROM retention_policies WHERE project_id = @projectId";
        var (rules, dueAt, lastRun) = await session.FindAsync<(string?, long?, string?)>(sql, new { projectId });
        return new RetentionState(
            Json.Read<RetentionPolicy>(rules) ?? RetentionPolicy.KeepAll,
            dueAt,
            dueAt <= session.Now,
            Json.Read<RetentionReport>(lastRun));
    }

    public static Task SaveAsync(Session session, long projectId, RetentionPolicy policy)
    {
        const string sql = """
            INSERT INTO retention_policies (project_id, rules, due_at)
            VALUES (@projectId, @rules, @dueAt)
            ON CONFLICT (project_id) DO UPDATE SET rules = excluded.rules, due_at = excluded.due_at
            """;
        long? dueAt = policy.KeepsAll() ? null : session.Now + (long)Interval.TotalMilliseconds;
        return session.ExecuteAsync(sql, new { projectId, rules = Json.Write(policy), dueAt });
    }

    /// <returns>False when the project has no rules to run.</returns>
    public static async Task<bool> MakeDueAsync(Session session, long projectId)
    {
        const string sql =
            "UPDATE retention_policies SET due_at = @Now WHERE project_id = @projectId AND due_at IS NOT NULL";
        return await session.ExecuteAsync(sql, new { projectId, session.Now }) == 1;
    }

    public static Task<List<(string Project, long DueAt)>> FindDueAsync(Session session)
    {
        const string sql = """
            SELECT name, due_at
            FROM retention_policies JOIN projects ON projects.id = project_id
            WHERE due_at <= @Now
            ORDER BY due_at
            """;
        return session.QueryAsync<(string, long)>(sql, new { session.Now });
    }

    /// <summary>A run that was asked for during this one, or a new policy, keeps its own time.</summary>
    public static Task RecordRunAsync(
        Session session, string project, long dueAt, RetentionReport report, TimeSpan rest)
    {
        const string sql = """
            UPDATE retention_policies
            SET last_run = @lastRun, due_at = CASE WHEN due_at = @dueAt THEN @next ELSE due_at END
            WHERE project_id = (SELECT id FROM projects WHERE name = @project)
            """;
        var lastRun = Json.Write(report with { EndedAt = session.Now });
        var next = session.Now + (long)rest.TotalMilliseconds;
        return session.ExecuteAsync(sql, new { project, dueAt, lastRun, next });
    }
}
