namespace Logherd.Ingest.Logs;

/// <summary>
/// The log table as a queue. A worker takes a lease and renews it while it works. If the worker dies, the lease runs
/// out and the log is taken again.
/// </summary>
internal sealed class LogQueue(Database database, TimeSpan leaseTime)
{
    /// <summary>Holds for a log that cannot be queued again, since retention has taken its file or its results.</summary>
    public const string HasExpired =
        "(expired_at IS NOT NULL OR (SELECT results_expired_at FROM jobs WHERE jobs.id = logs.job_id) IS NOT NULL)";

    public static readonly TimeSpan DefaultLeaseTime = TimeSpan.FromSeconds(30);

    private readonly LeasedQueue _logs = new("logs", "id", leaseTime)
    {
        Where = "parse_status = 'pending' AND project_id = @ProjectId AND is_reparse = @IsReparse",

        // A lease that was never given back uses up no download, and only ever counts as the first failed attempt: the
        // worker may have died of another log.
        OnTake = """
            attempts = CASE WHEN lease IS NULL THEN attempts + 1 ELSE attempts END,
            strikes = CASE WHEN lease IS NOT NULL AND strikes = 0 THEN 1 ELSE strikes END
            """,
        Returning = """
            id, project_id, job_id, kind, name, url, blob_hash, attempts, is_reparse, created_at, trace_parent,
            strikes AS failed_attempts,
            format IS NOT NULL AS was_parsed,
            COALESCE((SELECT version FROM project_rules WHERE project_rules.project_id = logs.project_id), 0)
                AS rules_version,
            (SELECT projects.name FROM projects WHERE projects.id = logs.project_id) AS project
            """,
    };

    private long _lastServedProject;

    public TimeSpan LeaseTime => _logs.Term;

    /// <summary>Raised when this process queues a log.</summary>
    public Signal Added { get; } = new();

    /// <summary>Raised when this process stores a log's outcome.</summary>
    public Signal Settled { get; } = new();

    /// <summary>Leases the log that has waited longest in the project whose turn it is.</summary>
    public async Task<LeasedLog?> TakeAsync(CancellationToken ct)
    {
        var lastServed = Volatile.Read(ref _lastServedProject);
        foreach (var turn in await database.ReadAsync(session => QueueTurn.NextAsync(session, lastServed), ct))
        {
            // Other workers may have emptied a project's queue meanwhile.
            if (await database.WriteAsync(session => _logs.TakeAsync<LeasedLog>(session, turn), ct) is { } log)
            {
                Volatile.Write(ref _lastServedProject, log.ProjectId);
                return log;
            }
        }

        return null;
    }

    /// <summary>Counts a failure in advance, since a crash leaves no chance to. Postponing undoes it.</summary>
    public Task PresumeFailureAsync(LeasedLog log, CancellationToken ct) => database.WriteAsync(
        session => _logs.UpdateAsync(session, log, "strikes = @FailedAttempts + 1", new { log.FailedAttempts }), ct);

    /// <returns>False when the lease has been lost to another worker.</returns>
    public Task<bool> RenewAsync(LeasedLog log, CancellationToken ct) =>
        database.WriteAsync(session => _logs.RenewAsync(session, log), ct);

    public LeaseRenewal KeepRenewing(LeasedLog log, CancellationToken ct) => new(database, _logs, log, ct);

    /// <summary>Takes the log out of the queue.</summary>
    /// <returns>False when the lease ran out, and the log is another worker's now.</returns>
    public Task<bool> FinishAsync(Session session, LeasedLog log, LogOutcome outcome)
    {
        const string set = """
            parse_status = @Status, error = @Error, blocked_host = @BlockedHost, parsed_at = @Now,
            is_not_understood = @IsNotUnderstood,
            rules_version = CASE WHEN @Status = 'parsed' THEN @RulesVersion ELSE rules_version END
            """;
        var parameters = new
        {
            log.RulesVersion,
            outcome.Status,
            outcome.Error,
            outcome.BlockedHost,
            outcome.IsNotUnderstood,
        };
        return _logs.FinishAsync(session, log, set, parameters);
    }

    /// <summary>Gives the log back, to be tried again.</summary>
    /// <param name="log">The log, its lease and its failed attempts.</param>
    /// <param name="delay">How long it waits first.</param>
    /// <param name="cause">Shown with the log meanwhile.</param>
    /// <param name="countsAsAttempt">False when the trouble was ours: an outage uses up no tries.</param>
    /// <param name="ct">Cancels the wait for the database.</param>
    public Task PostponeAsync(LeasedLog log, TimeSpan delay, string? cause, bool countsAsAttempt, CancellationToken ct)
    {
        const string set = "error = @cause, attempts = @attempts, strikes = @FailedAttempts";
        var attempts = countsAsAttempt ? log.Attempts : log.Attempts - 1;
        var parameters = new { cause, attempts, log.FailedAttempts };
        return database.WriteAsync(
            session => _logs.ReleaseAsync(session, log, session.NowPlus(delay), set, parameters), ct);
    }

    /// <summary>
    /// For a process that knows it has the database to itself: any lease is left from before a crash. The lease
    /// stays on the row, so that the next worker sees that it was never given back.
    /// </summary>
    public Task EndAllLeasesAsync(CancellationToken ct)
    {
        const string sql = """
            UPDATE logs
            SET due_at = @Now
            WHERE parse_status = 'pending' AND lease IS NOT NULL
            """;
        return database.WriteAsync(session => session.ExecuteAsync(sql, new { session.Now }), ct);
    }

    /// <summary>Queues again the blocked logs whose host is now allowed.</summary>
    public Task UnblockAsync(Func<string, bool> isAllowed, CancellationToken ct)
    {
        return database.WriteAsync(UnblockInSessionAsync, ct);

        async Task UnblockInSessionAsync(Session session)
        {
            const string findHosts = "SELECT DISTINCT blocked_host FROM logs WHERE parse_status = 'blocked'";
            var hosts = await session.QueryAsync<string>(findHosts);
            var allowed = session.List(hosts.Where(isAllowed));
            var condition = $"parse_status = 'blocked' AND {session.In("blocked_host", "@allowed")}";
            await RequeueAsync(session, condition, new { allowed });
        }
    }

    /// <summary>Queues logs again. What was stored from them stays until the new outcome replaces it.</summary>
    /// <param name="session">The transaction.</param>
    /// <param name="condition">Chooses the logs.</param>
    /// <param name="parameters">Those of the condition.</param>
    /// <param name="isReparse">They wait behind all fresh logs. One that is still pending keeps its rank.</param>
    /// <returns>How many.</returns>
    public Task<int> RequeueAsync(Session session, string condition, object parameters, bool isReparse = false)
    {
        var sql = $"""
            UPDATE logs
            SET parse_status = 'pending', due_at = {session.Now}, lease = NULL, attempts = 0, error = NULL,
                blocked_host = NULL, strikes = 0, trace_parent = NULL,
                is_reparse = {(isReparse ? "(is_reparse OR parse_status <> 'pending')" : "FALSE")}
            WHERE ({condition}) AND parse_status <> 'live' AND NOT {HasExpired}
            """;
        session.AfterCommit(Added.Raise);
        return session.ExecuteAsync(sql, parameters);
    }
}
