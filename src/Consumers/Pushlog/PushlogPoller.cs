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
    : PeriodicService("pushlog poller", log)
{
    private const int MaxConcurrent = 4;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxFetchTime = TimeSpan.FromSeconds(90);

    private static readonly LeasedQueue Pushlogs = new("push_sources", "project_id", TimeSpan.FromMinutes(2))
    {
        Scope = "kind = 'pushlog'",
        Where = "project_id = (SELECT id FROM projects WHERE name = @projectName)",
        Returning = "project_id, repository, last_push_id, poll_seconds",
    };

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

    protected override async Task<TimeSpan> RunOnceAsync(CancellationToken ct) =>
        await PollDueAsync(ct) ? TimeSpan.Zero : Interval;

    /// <returns>False if the lease was lost, as it is when the source is changed or removed.</returns>
    private static Task<bool> ReleaseAsync(Session session, LeasedPushlog source, PushlogPage? page, string? error)
    {
        const string set = "error = @error, last_push_id = @position, heard_at = COALESCE(@heardAt, heard_at)";
        var dueAt = page is { HasMore: true } ? session.Now : session.NowPlus(TimeSpan.FromSeconds(source.PollSeconds));
        var position = page?.Position ?? source.LastPushId;
        var heardAt = page is null ? (long?)null : session.Now;
        return Pushlogs.ReleaseAsync(session, source, dueAt, set, new { error, position, heardAt });
    }

    private async ValueTask PollAsync(string projectName, CancellationToken ct)
    {
        var source = await database.WriteAsync(
            session => Pushlogs.TakeAsync<LeasedPushlog>(session, new { projectName }), ct);
        if (source is null)
        {
            return;
        }

        var (page, error) = await FetchAsync(source, ct);
        await database.WriteAsync(StoreAsync, ct);

        async Task StoreAsync(Session session)
        {
            var writer = writers.Pushes(session, await Project.LockAsync(session, projectName));
            if (await ReleaseAsync(session, source, page, error))
            {
                foreach (var push in page?.Pushes ?? [])
                {
                    await writer.SaveAsync(push);
                }
            }
        }
    }

    private async Task<(PushlogPage? Page, string? Error)> FetchAsync(LeasedPushlog source, CancellationToken ct)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(ct);
        deadline.CancelAfter(MaxFetchTime);
        try
        {
            var url = PushlogPage.AddressOf(source.Repository, source.LastPushId);
            var answer = await downloader.ReadAsync(url, deadline.Token);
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

    private sealed class LeasedPushlog : ILeasedRow
    {
        public required string Lease { get; init; }

        public required long ProjectId { get; init; }

        public required string Repository { get; init; }

        /// <summary>Null starts with the latest few pushes.</summary>
        public long? LastPushId { get; init; }

        public required long PollSeconds { get; init; }

        public object Key => ProjectId;
    }
}
