using Logherd.Formats;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Results;

namespace Logherd.Ingest.Logs;

/// <summary>
/// Stores what became of a leased log. Each outcome is one transaction, so a log is stored whole or not at all.
/// </summary>
internal sealed class LogOutcomes(Database database, LogQueue queue, TestCatalog tests, IngestWriters writers)
{
    public Task StoreParsedAsync(LeasedLog log, ParsedLog parsed, CancellationToken ct)
    {
        return SettleAsync(log, new Ending(ParseStatuses.Parsed), StoreAsync, ct);

        async Task StoreAsync(Session session, Project project)
        {
            await new ResultWriter(session, log, tests, writers).WriteAsync(parsed);
            await writers.Artifacts(session, project).AddGeneratedAsync(log, parsed);
        }
    }

    public Task StoreManifestAsync(LeasedLog log, IReadOnlyList<JobFile> files, CancellationToken ct)
    {
        var attachments = new JobAttachments();
        attachments.AddFiles(log.JobId, files);
        return SettleAsync(log, new Ending(ParseStatuses.Parsed), StoreAsync, ct);

        Task StoreAsync(Session session, Project project) => attachments.SaveAsync(session, project, queue);
    }

    public Task FailAsync(LeasedLog log, string cause, CancellationToken ct) =>
        SettleAsync(log, new Ending(ParseStatuses.Failed, cause), store: null, ct);

    public Task SkipAsync(LeasedLog log, string cause, CancellationToken ct) =>
        SettleAsync(log, new Ending(ParseStatuses.Skipped, cause), store: null, ct);

    public Task BlockAsync(LeasedLog log, string host, string cause, CancellationToken ct) =>
        SettleAsync(log, new Ending(ParseStatuses.Blocked, cause, host), store: null, ct);

    private static async Task<bool> EndLeaseAsync(Session session, LeasedLog log, Ending ending)
    {
        const string sql = """
            UPDATE logs
            SET parse_status = @Status, error = @Error, blocked_host = @BlockedHost, lease = NULL, parsed_at = @Now,
                rules_version = CASE WHEN @Status = 'parsed' THEN @RulesVersion ELSE rules_version END
            WHERE id = @Id AND lease = @Lease
            """;
        var parameters =
            new { log.Id, log.Lease, log.RulesVersion, ending.Status, ending.Error, ending.BlockedHost, session.Now };
        return await session.ExecuteAsync(sql, parameters) == 1;
    }

    /// <summary>A log's results are announced once, and a reparse does not repeat that a log cannot be read.</summary>
    private static bool IsNews(LeasedLog log, Ending ending) =>
        ending.Status == ParseStatuses.Parsed ? !log.WasParsed : log.WasParsed || !log.IsReparse;

    private Task SettleAsync(LeasedLog log, Ending ending, Func<Session, Project, Task>? store, CancellationToken ct)
    {
        return database.WriteAsync(SettleInSessionAsync, ct);

        async Task SettleInSessionAsync(Session session)
        {
            var project = await Project.LockAsync(session, log.Project);
            if (!await EndLeaseAsync(session, log, ending))
            {
                // The lease ran out, and the log is another worker's now.
                return;
            }

            await (store?.Invoke(session, project) ?? Task.CompletedTask);
            await JobTotals.RefreshAsync(session, project, log.JobId);
            if (IsNews(log, ending))
            {
                await LogEvents.AnnounceAsync(session, project, log.Id);
            }

            session.AfterCommit(() => Measure(log, ending));
            session.AfterCommit(queue.Settled.Raise);
        }
    }

    private void Measure(LeasedLog log, Ending ending)
    {
        Telemetry.LogSettled(ending.Status);
        if (ending.Status == ParseStatuses.Parsed && log is { WasParsed: false, IsReparse: false, Kind: not LogKinds.Manifest })
        {
            Telemetry.ResultsStored(database.Clock.GetUtcNow() - DateTimeOffset.FromUnixTimeMilliseconds(log.CreatedAt));
        }
    }

    private sealed record Ending(string Status, string? Error = null, string? BlockedHost = null);
}
