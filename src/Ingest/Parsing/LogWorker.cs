using System.Diagnostics;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Parsing;

/// <summary>Works through the parse queue, one log at a time. A process runs several.</summary>
internal sealed class LogWorker(LogQueue queue, LogProcessor processor, ILogger<LogWorker> logger)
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
        await using var lease = queue.KeepRenewing(log, stopping);
        try
        {
            await processor.ProcessAsync(log, lease.Ended);
        }
        catch (Exception) when (lease.Ended.IsCancellationRequested)
        {
            // Hand the log back at once, so that the next worker need not wait for the lease to end.
            await queue.PostponeAsync(log, TimeSpan.Zero, cause: null, countsAsAttempt: false, CancellationToken.None);
        }
    }
}
