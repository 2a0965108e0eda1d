using System.Diagnostics;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Parsing;

/// <summary>Works through the parse queue, one log at a time. A process runs several.</summary>
internal sealed class LogWorker(LogQueue queue, LogProcessor processor, Database database, ILogger<LogWorker> logger)
    : PersistentService("log worker", logger)
{
    protected override async Task RunAsync(CancellationToken ct)
    {
        while (true)
        {
            var added = queue.Added.Next;
            if (await queue.TakeAsync(ct) is { } log)
            {
                await WorkOnAsync(log, ct);
            }
            else
            {
                await Signal.WaitAsync(added, ct);
            }
        }
    }

    private async Task WorkOnAsync(LeasedLog log, CancellationToken stopping)
    {
        using var span = Telemetry.Source.StartActivity("process log", ActivityKind.Consumer, log.TraceParent);
        span?.SetTag("logherd.project", log.Project).SetTag("logherd.log_id", log.Id);
        using var working = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var renewing = KeepLeaseAsync(log, working);
        try
        {
            await processor.ProcessAsync(log, working.Token);
        }
        catch (Exception) when (working.IsCancellationRequested)
        {
            // Hand the log back at once, so that the next worker need not wait for the lease to end.
            await queue.PostponeAsync(log, TimeSpan.Zero, cause: null, countsAsAttempt: false, CancellationToken.None);
        }
        finally
        {
            await working.CancelAsync();
            await renewing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task KeepLeaseAsync(LeasedLog log, CancellationTokenSource working)
    {
        using var timer = new PeriodicTimer(queue.LeaseTime / 3);
        await using var stopWithWork = working.Token.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync())
        {
            try
            {
                if (!await queue.RenewAsync(log, working.Token))
                {
                    await working.CancelAsync();
                }
            }
            catch (Exception fault) when (database.IsOutage(fault))
            {
                // The lease outlasts two missed renewals. If it is lost, storing the outcome will find that out.
            }
        }
    }
}
