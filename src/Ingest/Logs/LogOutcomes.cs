using Logherd.Formats;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Results;

namespace Logherd.Ingest.Logs;

/// <param name="Status">One of <see cref="ParseStatuses"/>.</param>
/// <param name="Error">Why the log was not parsed.</param>
/// <param name="BlockedHost">The allow-list entry that it lacks.</param>
internal sealed record LogOutcome(string Status, string? Error = null, string? BlockedHost = null)
{
    /// <summary>The file is empty or of a format that is not known, and yet it may be a report.</summary>
    public bool IsNotUnderstood { get; init; }
}

/// <summary>
/// Stores what became of a leased log. Each outcome is one transaction, so a log is stored whole or not at all.
/// </summary>
internal sealed class LogOutcomes(Database database, LogQueue queue, TestCatalog tests, IngestWriters writers)
{
    public Task StoreParsedAsync(LeasedLog log, ParsedLog parsed, CancellationToken ct)
    {
        return SettleAsync(log, new LogOutcome(ParseStatuses.Parsed), StoreAsync, ct);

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
        return SettleAsync(log, new LogOutcome(ParseStatuses.Parsed), StoreAsync, ct);

        Task StoreAsync(Session session, Project project) => attachments.SaveAsync(session, project, queue);
    }

    public Task FailAsync(LeasedLog log, string cause, CancellationToken ct) =>
        SettleAsync(log, new LogOutcome(ParseStatuses.Failed, cause), store: null, ct);

    /// <summary>A job may upload any file, so one that is no log is skipped. One sent as a log fails.</summary>
    public Task RefuseOtherKindAsync(LeasedLog log, string cause, bool mayBeReport, CancellationToken ct)
    {
        var status = log.Kind == LogKinds.File ? ParseStatuses.Skipped : ParseStatuses.Failed;
        return SettleAsync(log, new LogOutcome(status, cause) { IsNotUnderstood = mayBeReport }, store: null, ct);
    }

    public Task BlockAsync(LeasedLog log, string host, string cause, CancellationToken ct) =>
        SettleAsync(log, new LogOutcome(ParseStatuses.Blocked, cause, host), store: null, ct);

    /// <summary>A log's results are announced once, and a reparse does not repeat that a log cannot be read.</summary>
    private static bool ShouldAnnounce(LeasedLog log, LogOutcome outcome) =>
        outcome.Status == ParseStatuses.Parsed ? !log.WasParsed : log.WasParsed || !log.IsReparse;

    private Task SettleAsync(
        LeasedLog log, LogOutcome outcome, Func<Session, Project, Task>? store, CancellationToken ct)
    {
        return database.WriteAsync(SettleInSessionAsync, ct);

        async Task SettleInSessionAsync(Session session)
        {
            var project = await Project.LockAsync(session, log.Project);
            if (!await queue.FinishAsync(session, log, outcome))
            {
                return;
            }

            await (store?.Invoke(session, project) ?? Task.CompletedTask);
            await JobTotals.RefreshAsync(session, project, log.JobId);
            if (ShouldAnnounce(log, outcome))
            {
                await LogEvents.AnnounceAsync(session, project, log.Id);
            }

            session.AfterCommit(() => Measure(log, outcome));
            session.AfterCommit(queue.Settled.Raise);
        }
    }

    private void Measure(LeasedLog log, LogOutcome outcome)
    {
        Telemetry.LogSettled(outcome.Status);
        var isFresh = log is { WasParsed: false, IsReparse: false, Kind: not LogKinds.Manifest };
        if (isFresh && outcome.Status == ParseStatuses.Parsed)
        {
            Telemetry.ResultsStored(database.Clock.GetUtcNow() - DateTimeOffset.FromUnixTimeMilliseconds(log.CreatedAt));
        }
    }
}
