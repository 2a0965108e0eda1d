using Logherd.Ingest;
using Logherd.Ingest.Fetching;
using Logherd.Ingest.Sources;

namespace Logherd.Consumers.Pushlog;

/// <summary>
/// Polls each project's Mercurial pushlog. A lease on the source's row lets one process do so at a time, and the
/// position moves in the transaction that stores the pushes.
/// </summary>
internal sealed class PushlogPoller(
    Database database, LogDownloader downloader, IngestWriters writers, ILogger<PushlogPoller> log)
    : PersistentService("pushlog poller", log)
{
    private const int MaxConcurrent = 4;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxFetchTime = TimeSpan.FromSeconds(90);
    private static readonly TimeSpan LeaseTime = TimeSpan.FromMinutes(2);

    /// <summary>Reads one page of each pushlog that is due.</summary>
    /// <returns>False when none was.</returns>
    public async Task<bool> PollDueAsync(CancellationToken ct)
    {
        const string sql = """
            SELECT projects.name
            FROM push_sources
            JOIN projects ON projects.id = project_id
            WHERE kind = 'pushlog' AND due_at <= @Now
            ORDER BY due_at
            """;
        var due = await database.ReadAsync(session => session.QueryAsync<string>(sql, new { session.Now }), ct);
        var options = new ParallelOptions { MaxDegreeOfParallelism = MaxConcurrent, CancellationToken = ct };
        await Parallel.ForEachAsync(due, options, PollAsync);
        return due.Count > 0;
    }

    protected override async Task RunAsync(CancellationToken ct)
    {
        while (true)
        {
            if (!await PollDueAsync(ct))
            {
                await Task.Delay(Interval, ct);
            }
        }
    }

    private static Task<PushSource?> TakeAsync(Session session, string project, string lease)
    {
        const string sql = """
            UPDATE push_sources
            SET lease = @lease, due_at = @until
            WHERE project_id = (SELECT id FROM projects WHERE name = @project) AND kind = 'pushlog' AND due_at <= @Now
            RETURNING project_id, kind, repository, last_push_id, poll_seconds
            """;
        var until = session.Now + (long)LeaseTime.TotalMilliseconds;
        return session.FindAsync<PushSource>(sql, new { project, lease, until, session.Now });
    }

    /// <returns>False if the lease was lost, as it is when the source is changed or removed.</returns>
    private static async Task<bool> ReleaseAsync(
        Session session, PushSource source, string lease, PushlogPage? page, string? error)
    {
        const string sql = """
            UPDATE push_sources
            SET lease = NULL, due_at = @dueAt, error = @error, last_push_id = @position, heard_at = COALESCE(@heardAt, heard_at)
            WHERE project_id = @ProjectId AND kind = 'pushlog' AND lease = @lease
            """;
        var dueAt = session.Now + (page is { HasMore: true } ? 0 : source.PollSeconds * 1000);
        var position = page?.Position ?? source.LastPushId;
        var heardAt = page is null ? (long?)null : session.Now;
        return await session.ExecuteAsync(sql, new { source.ProjectId, lease, dueAt, error, position, heardAt }) > 0;
    }

    private async ValueTask PollAsync(string projectName, CancellationToken ct)
    {
        var lease = Guid.NewGuid().ToString("N");
        if (await database.WriteAsync(session => TakeAsync(session, projectName, lease), ct) is not { } source)
        {
            return;
        }

        var (page, error) = await FetchAsync(source, ct);
        await database.WriteAsync(StoreAsync, ct);

        async Task StoreAsync(Session session)
        {
            var writer = writers.Pushes(session, await Project.LockAsync(session, projectName));
            if (await ReleaseAsync(session, source, lease, page, error))
            {
                foreach (var push in page?.Pushes ?? [])
                {
                    await writer.SaveAsync(push);
                }
            }
        }
    }

    private async Task<(PushlogPage? Page, string? Error)> FetchAsync(PushSource source, CancellationToken ct)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(ct);
        deadline.CancelAfter(MaxFetchTime);
        try
        {
            var answer = await downloader.ReadAsync(PushlogPage.AddressOf(source.Repository!, source.LastPushId), deadline.Token);
            return (PushlogPage.Read(JsonInput.Parse(answer, "The answer"), source.LastPushId), null);
        }
        catch (Exception fault) when (fault is FetchException or ProblemException)
        {
            return (null, fault.Message);
        }
        catch (OperationCanceledException) when (!ct.IsCancellationRequested)
        {
            return (null, $"The answer took more than {MaxFetchTime.TotalSeconds} seconds.");
        }
    }
}
