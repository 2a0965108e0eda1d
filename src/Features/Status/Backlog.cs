using Logherd.Features.Notifications;

namespace Logherd.Features.Status;

/// <summary>Logs of one project that share a parse status and a cause.</summary>
internal sealed record BacklogCause(string ParseStatus, string Cause, long Logs);

/// <summary>The logs of one project that are not parsed. Each is counted once.</summary>
internal sealed record ProjectBacklog
{
    public required string Project { get; init; }

    /// <summary>They wait for their first turn.</summary>
    public long Waiting { get; init; }

    public long Parsing { get; init; }

    /// <summary>An attempt failed, and they will be tried again.</summary>
    public long Retrying { get; init; }

    /// <summary>They have been read before, and wait behind all fresh logs.</summary>
    public long Reparsing { get; init; }

    public long Failed { get; init; }

    public long Blocked { get; init; }

    /// <summary>
    /// How long the oldest has waited that was never read. A step's log waits from the end of the step.
    /// </summary>
    public long? OldestSeconds { get; init; }

    /// <summary>The most frequent of each status.</summary>
    public IReadOnlyList<BacklogCause> Causes { get; init; } = [];
}

/// <param name="Name">Its host and process id.</param>
/// <param name="Roles">As in <c>--roles</c>.</param>
/// <param name="Broker">Whether it is connected. Null if it uses none.</param>
/// <param name="SilentSeconds">Since its last heartbeat.</param>
/// <param name="Alive">It has not been silent for long.</param>
internal sealed record SeenProcess(string Name, string[] Roles, bool? Broker, long SilentSeconds, bool Alive);

/// <summary>How many events a reader of the outbox has yet to handle.</summary>
internal sealed record ReaderLag(string Name, long Behind, long? OldestSeconds);

/// <summary>What waits or has gone wrong on the whole server, and why.</summary>
internal sealed record Backlog(
    List<ProjectBacklog> Projects, List<SeenProcess> Processes, List<ReaderLag> Outbox, long DeadLetters)
{
    /// <summary>A process that has been silent for this long is taken for dead.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(60);

    private const int MaxCauses = 3;

    /// <summary>What holds work up, in sentences. Empty when all is well.</summary>
    public List<string> Problems => [.. BacklogText.Problems(this)];

    /// <summary>The rest, in sentences.</summary>
    public List<string> Notes => [.. BacklogText.Notes(this)];

    public static async Task<Backlog> ReadAsync(Session session)
    {
        var processes = await ReadProcessesAsync(session);
        return new Backlog(
            await ReadProjectsAsync(session),
            processes,
            await ReadOutboxAsync(session, processes),
            await session.FindAsync<long>("SELECT COUNT(*) FROM dead_letters"));
    }

    private static async Task<List<ProjectBacklog>> ReadProjectsAsync(Session session)
    {
        const string sql = """
            SELECT projects.name AS project,
                COUNT(*) FILTER (WHERE stage = 'waiting') AS waiting,
                COUNT(*) FILTER (WHERE stage = 'parsing') AS parsing,
                COUNT(*) FILTER (WHERE stage = 'retrying') AS retrying,
                COUNT(*) FILTER (WHERE stage = 'reparsing') AS reparsing,
                COUNT(*) FILTER (WHERE stage = 'failed') AS failed,
                COUNT(*) FILTER (WHERE stage = 'blocked') AS blocked,
                (@Now - MIN(arrived_at)) / 1000 AS oldest_seconds
            FROM (
                SELECT project_id,
                    CASE WHEN parse_status = 'pending' AND parsed_at IS NULL
                        THEN COALESCE((SELECT ended_at FROM steps WHERE log_id = logs.id), created_at)
                    END AS arrived_at,
                    CASE
                        WHEN parse_status <> 'pending' THEN parse_status
                        WHEN lease IS NOT NULL AND due_at > @Now THEN 'parsing'
                        WHEN error IS NOT NULL OR lease IS NOT NULL THEN 'retrying'
                        WHEN is_reparse THEN 'reparsing'
                        ELSE 'waiting'
                    END AS stage
                FROM logs
                WHERE parse_status IN ('pending', 'failed', 'blocked') AND expired_at IS NULL) AS unparsed
            JOIN projects ON projects.id = project_id
            GROUP BY projects.name
            ORDER BY waiting DESC, projects.name
            """;
        var projects = await session.QueryAsync<ProjectBacklog>(sql, new { session.Now });
        var causes = await ReadCausesAsync(session);
        return projects.ConvertAll(project => project with { Causes = [.. causes[project.Project]] });
    }

    private static async Task<ILookup<string, BacklogCause>> ReadCausesAsync(Session session)
    {
        const string sql = """
            SELECT projects.name, parse_status, cause, logs
            FROM (
                SELECT project_id, parse_status, cause, COUNT(*) AS logs,
                    ROW_NUMBER() OVER (PARTITION BY project_id, parse_status ORDER BY COUNT(*) DESC, cause) AS place
                FROM (
                    SELECT project_id, parse_status, COALESCE(error, 'Its worker stopped before it was done.') AS cause
                    FROM logs
                    WHERE parse_status IN ('pending', 'failed', 'blocked') AND expired_at IS NULL
                        AND CASE WHEN lease IS NULL THEN error IS NOT NULL ELSE due_at <= @Now END) AS troubled
                GROUP BY project_id, parse_status, cause) AS causes
            JOIN projects ON projects.id = project_id
            WHERE place <= @MaxCauses
            ORDER BY place
            """;
        var rows = await session.QueryAsync<(string Project, string Status, string Cause, long Logs)>(
            sql, new { session.Now, MaxCauses });
        return rows.ToLookup(row => row.Project, row => new BacklogCause(row.Status, row.Cause, row.Logs));
    }

    private static async Task<List<SeenProcess>> ReadProcessesAsync(Session session)
    {
        const string sql =
            "SELECT name, roles, is_consuming, (@Now - seen_at) / 1000 FROM processes ORDER BY name, seen_at";
        var rows = await session.QueryAsync<(string Name, string Roles, bool? Broker, long Silent)>(
            sql, new { session.Now });
        return rows.ConvertAll(row => new SeenProcess(
            row.Name, row.Roles.Split(','), row.Broker, Math.Max(row.Silent, 0), row.Silent < Silence.TotalSeconds));
    }

    /// <summary>A reader that was switched off leaves its place behind, and nothing waits for it.</summary>
    private static async Task<Dictionary<string, long>> FindReadersAsync(Session session, List<SeenProcess> processes)
    {
        const string sql = "SELECT name, event_id FROM event_cursors";
        var positions = (await session.QueryAsync<(string, long)>(sql)).ToDictionary();
        if (processes.Exists(process => process.Broker is not null))
        {
            // A publisher that has never reached its broker has no row yet.
            positions.TryAdd(EventCursor.BrokerReader, 0);
        }
        else if (processes.Exists(process => process.Alive && process.Roles.Contains("consumer")))
        {
            positions.Remove(EventCursor.BrokerReader);
        }

        if (!await NotificationRule.AnyEnabledAsync(session))
        {
            positions.Remove(NotificationRule.CursorName);
        }

        return positions;
    }

    private static async Task<List<ReaderLag>> ReadOutboxAsync(Session session, List<SeenProcess> processes)
    {
        const string sql = "SELECT COUNT(*), (@Now - MIN(created_at)) / 1000 FROM events WHERE id > @position";
        var positions = await FindReadersAsync(session, processes);
        var lags = new List<ReaderLag>();
        foreach (var (name, position) in positions.OrderBy(reader => reader.Key))
        {
            var (behind, oldestSeconds) = await session.FindAsync<(long, long?)>(sql, new { position, session.Now });
            lags.Add(new ReaderLag(name, behind, oldestSeconds));
        }

        return lags;
    }
}
