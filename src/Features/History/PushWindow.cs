using Logherd.Analysis.History;

namespace Logherd.Features.History;

/// <summary>
/// Some pushes, in order, and the range of their jobs' ids. Every analytic query keeps inside such a range, which is
/// why its cost does not follow the size of the project.
/// </summary>
internal sealed class PushWindow
{
    private readonly Dictionary<long, PushKey> _keys;

    private PushWindow(Session session, long projectId, List<HistoryPush> pushes, long firstJob, long lastJob)
    {
        Session = session;
        ProjectId = projectId;
        Pushes = pushes;
        Keys = [.. pushes.Select((push, position) => new PushKey(push.Id, push.Revision, position))];
        _keys = Keys.ToDictionary(key => key.Id);
        FirstJob = firstJob;
        LastJob = lastJob;
        PushIds = session.List(_keys.Keys);
    }

    public Session Session { get; }

    public long ProjectId { get; }

    /// <summary>Oldest first.</summary>
    public List<HistoryPush> Pushes { get; }

    public List<PushKey> Keys { get; }

    public long FirstJob { get; }

    public long LastJob { get; }

    /// <summary>A list parameter.</summary>
    public object PushIds { get; }

    /// <summary>
    /// Which jobs of its pushes count. A merge that was tested for a push says nothing of that push's own code.
    /// </summary>
    public Func<WindowJob, bool> Takes { get; set; } = _ => true;

    public static async Task<PushWindow> OpenAsync(
        Session session, long projectId, IEnumerable<HistoryPush> oldestFirst)
    {
        // The + 0 keeps PostgreSQL from finding the least id by walking all jobs from the first.
        var sql = $"""
            SELECT COALESCE(MIN(id + 0), 0), COALESCE(MAX(id + 0), 0)
            FROM jobs
            WHERE {session.In("push_id", "@ids")}
            """;
        var pushes = oldestFirst.DistinctBy(push => push.Id).ToList();
        var ids = session.List(pushes.Select(push => push.Id));
        var (firstJob, lastJob) = await session.FindAsync<(long, long)>(sql, new { ids });
        return new PushWindow(session, projectId, pushes, firstJob, lastJob);
    }

    public PushKey KeyOf(long pushId) => _keys[pushId];

    public HistoryPush PushOf(long pushId) => Pushes[(int)_keys[pushId].Order];

    /// <summary>The window's jobs by id.</summary>
    public Task<Dictionary<long, WindowJob>> LoadJobsAsync() => LoadJobsAsync("push_id", PushIds);

    /// <summary>Those of some jobs that are the window's.</summary>
    public Task<Dictionary<long, WindowJob>> LoadJobsAsync(IEnumerable<long> jobIds) =>
        LoadJobsAsync("id", Session.List(jobIds.Distinct()));

    private async Task<Dictionary<long, WindowJob>> LoadJobsAsync(string column, object ids)
    {
        var sql = $"""
            SELECT {WindowJob.Columns}
            FROM jobs
            WHERE {Session.In(column, "@ids")}
            """;
        var jobs = await Session.QueryAsync<WindowJob>(sql, new { ids });
        return jobs.Where(job => _keys.ContainsKey(job.PushId) && Takes(job)).ToDictionary(job => job.Id);
    }
}
