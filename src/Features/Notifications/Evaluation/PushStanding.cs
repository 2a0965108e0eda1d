using Logherd.Features.Health;
using Logherd.Features.History;

namespace Logherd.Features.Notifications;

internal sealed record WatchedJob
{
    public required string Name { get; init; }

    public required string State { get; init; }

    public long? EndedAt { get; init; }

    public long ChangedAt { get; init; }

    public bool HasPendingLog { get; init; }

    /// <summary>One that is only unscheduled may never run. If it waits for another job, that one is unfinished.</summary>
    public bool IsUnfinished => HasPendingLog || State is JobStates.Pending or JobStates.Running;
}

/// <summary>How a push stands, as far as one rule's jobs go.</summary>
internal sealed class PushStanding(HistoryPush push, List<WatchedJob> jobs, Func<Task<HealthReport>> readHealth)
{
    public HistoryPush Push => push;

    public List<WatchedJob> Jobs => jobs;

    public int UnfinishedJobs => jobs.Count(job => job.IsUnfinished);

    public long ChangedAt => jobs.Count == 0 ? 0 : jobs.Max(job => job.ChangedAt);

    public Task<HealthReport> ReadHealthAsync() => readHealth();
}

/// <summary>Reads the jobs and the health of pushes once, however many rules ask.</summary>
internal sealed class PushStandings(Session session, Project project)
{
    private readonly Dictionary<long, List<WatchedJob>> _jobs = [];
    private readonly Dictionary<long, HealthReport> _health = [];

    public async Task<PushStanding> ReadAsync(HistoryPush push, RuleFilter filter)
    {
        // The || '' keeps the planner from starting with the pending logs of all projects.
        const string sql = """
            SELECT COALESCE(name, '') AS name, state, ended_at, updated_at AS changed_at,
                EXISTS (
                    SELECT 1
                    FROM logs
                    WHERE job_id = jobs.id AND parse_status || '' IN ('pending', 'live') AND format IS NULL) AS has_pending_log
            FROM jobs
            WHERE push_id = @Id
            """;
        if (!_jobs.TryGetValue(push.Id, out var jobs))
        {
            jobs = _jobs[push.Id] = await session.QueryAsync<WatchedJob>(sql, new { push.Id });
        }

        return new PushStanding(
            push, jobs.FindAll(job => filter.MatchesJob(job.Name)), () => ReadHealthAsync(push, filter));
    }

    private async Task<HealthReport> ReadHealthAsync(HistoryPush push, RuleFilter filter)
    {
        if (!_health.TryGetValue(push.Id, out var health))
        {
            health = _health[push.Id] = await new PushHealthReader(session, project).ReadAsync(push.Id);
        }

        return health.Only(job => filter.MatchesJob(job.Name));
    }
}
