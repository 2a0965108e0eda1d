using System.Diagnostics;
using Logherd.Blobs.Garbage;

namespace Logherd.Features.Retention;

/// <summary>
/// Runs the retention policies that are due, and sweeps the blob store. The schedule is in the database, and a lease lets
/// one process work at a time, so each run happens once however many workers there are.
/// </summary>
internal sealed partial class RetentionWorker(
    Database database, RetentionRuns retention, ObjectCollector collector, ILogger<RetentionWorker> log)
    : PeriodicService("retention worker", log)
{
    public const string LeaseName = "housekeeping";

    /// <summary>A run looks at all old pushes, so in a very large project it pauses longer.</summary>
    private const int PauseToWorkRatio = 20;

    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MaxPause = TimeSpan.FromDays(1);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromHours(12);

    /// <summary>A sweep lists the whole store, which should not slow a start.</summary>
    private static readonly TimeSpan FirstSweepDelay = TimeSpan.FromMinutes(10);

    private readonly Stopwatch _uptime = Stopwatch.StartNew();

    protected override TimeSpan InitialDelay => PollInterval;

    public async Task RunDuePoliciesAsync(CancellationToken ct)
    {
        if (await database.ReadAsync(StoredRetention.FindDueAsync, ct) is [])
        {
            return;
        }

        await using var lease = await NamedLease.TryTakeAsync(database, LeaseName, ct);
        if (lease is null)
        {
            return;
        }

        // Another process may have run them between the first look and the lease.
        foreach (var (project, dueAt) in await database.ReadAsync(StoredRetention.FindDueAsync, ct))
        {
            var work = Stopwatch.StartNew();
            var report = await RunPolicyAsync(project, lease.Ended);
            var pause = TimeSpan.FromTicks(
                Math.Clamp(work.Elapsed.Ticks * PauseToWorkRatio, StoredRetention.Interval.Ticks, MaxPause.Ticks));
            await database.WriteAsync(
                session => StoredRetention.RecordRunAsync(session, project, dueAt, report, pause), ct);
        }
    }

    public async Task SweepIfDueAsync(CancellationToken ct)
    {
        if (!await database.ReadAsync(IsSweepDueAsync, ct))
        {
            return;
        }

        await using var lease = await NamedLease.TryTakeAsync(database, LeaseName, ct);
        if (lease is null || !await database.ReadAsync(IsSweepDueAsync, ct))
        {
            return;
        }

        // Noted first, so that a store that refuses to be swept is not asked again at once.
        await database.WriteAsync(
            session => session.ExecuteAsync("UPDATE installation SET swept_at = @Now", new { session.Now }), ct);
        await collector.SweepAsync(lease.Ended);
        if (await FreeSpaceAsync(lease.Ended) is { } warning)
        {
            LogSweepWarning(log, warning);
        }
    }

    protected override async Task<TimeSpan> RunOnceAsync(CancellationToken ct)
    {
        await RunDuePoliciesAsync(ct);
        if (_uptime.Elapsed > FirstSweepDelay)
        {
            await SweepIfDueAsync(ct);
        }

        return PollInterval;
    }

    private static Task<bool> IsSweepDueAsync(Session session) =>
        session.FindAsync<bool>(
            "SELECT swept_at <= @before FROM installation", new { before = session.NowMinus(SweepInterval) });

    /// <summary>A fault ends only this project's run, and is kept in its report.</summary>
    private async Task<RetentionReport> RunPolicyAsync(string project, CancellationToken ct)
    {
        var report = new RetentionReport();
        try
        {
            await retention.RunAsync(project, report, ct);
            report.Warning = await FreeSpaceAsync(ct);
        }
        catch (PolicyChangedException change)
        {
            report.Warning = change.Message;
        }
        catch (Exception fault) when (!ct.IsCancellationRequested)
        {
            LogFault(log, fault, project);
            var cause = fault is OutageException ? fault.Message : "The server's log has the cause.";
            report.Warning = $"The run stopped early. {cause}";
        }

        return report;
    }

    private async Task<string?> FreeSpaceAsync(CancellationToken ct)
    {
        var warning = await collector.DeleteDroppedAsync(ct);
        await database.ShrinkAsync(ct);
        return warning;
    }

    [LoggerMessage(LogLevel.Error, "Retention failed in the project {Project}")]
    private static partial void LogFault(ILogger log, Exception fault, string project);

    [LoggerMessage(LogLevel.Warning, "The blob store was not swept: {Warning}")]
    private static partial void LogSweepWarning(ILogger log, string warning);
}
