using System.Diagnostics;
using Logherd.Blobs.Storage;
using Logherd.Formats;
using Logherd.Ingest.Fetching;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;
using Polly;

namespace Logherd.Ingest.Parsing;

/// <summary>Takes one leased log to its outcome: parsed, failed, blocked, or put back for another try.</summary>
internal sealed partial class LogProcessor(
    Database database,
    LogQueue queue,
    LogOutcomes outcomes,
    LogSource source,
    BlobStore blobs,
    BoundedParser parser,
    ParseLimiter limiter,
    FetchOptions options,
    ILogger<LogProcessor> logger)
{
    private const string Crash = "The worker's process ended while reading it, as when memory runs out.";

    private static readonly TimeSpan MaxRetryDelay = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan OutageDelay = TimeSpan.FromSeconds(2);

    /// <summary>Longer, because it may be this very log, a zip in a zip, that fills the temporary folder.</summary>
    private static readonly TimeSpan FullDiskDelay = TimeSpan.FromMinutes(1);

    private readonly ResiliencePipeline _throughOutages = Backoff.Outage.RetryOn(database.IsOutage);

    public async Task ProcessAsync(LeasedLog log, CancellationToken ct)
    {
        try
        {
            await ReadAsync(log, ct);
        }
        catch (Exception fault) when (!ct.IsCancellationRequested)
        {
            Activity.Current?.SetStatus(ActivityStatusCode.Error, fault.GetType().Name);

            // A lease that was left to run out would look like a crash, and count against the log.
            await _throughOutages.ExecuteAsync(async token => await SettleAsync(log, fault, token), ct);
        }
    }

    private async Task ReadAsync(LeasedLog log, CancellationToken ct)
    {
        if (log.FailedAttempts >= ParseLimits.MaxFailedAttempts)
        {
            await GiveUpAsync(log, Crash, ct);
            return;
        }

        var blob = await source.GetAsync(log, ct);
        var isSuspect = log.FailedAttempts > 0;
        using var permit = await limiter.EnterAsync(alone: isSuspect, ct);
        if (isSuspect)
        {
            await queue.PresumeFailureAsync(log, ct);
            LogAlone(logger, log.Id);
        }

        if (log.Kind == LogKinds.Manifest)
        {
            await outcomes.StoreManifestAsync(log, await Manifests.ReadAsync(blobs, blob, ct), ct);
        }
        else if (blob.Size == 0 && log.Kind == LogKinds.File)
        {
            var mayBeReport = JobAttachments.IsNamedAsReport(log.Name);
            await outcomes.RefuseOtherKindAsync(log, "The file is empty.", mayBeReport, ct);
        }
        else
        {
            await outcomes.StoreParsedAsync(log, await parser.ParseAsync(log, blob, ct), ct);
        }
    }

    private Task SettleAsync(LeasedLog log, Exception fault, CancellationToken ct)
    {
        switch (fault)
        {
            case FetchException unfetched:
                return SettleUnfetchedAsync(log, unfetched, ct);
            case LogRefusedException { IsOtherKindOfFile: true } other:
                return outcomes.RefuseOtherKindAsync(log, other.Message, other.IsUnknownFormat, ct);
            case LogRefusedException or ProblemException or FileNotFoundException:
                return outcomes.FailAsync(log, fault.Message, ct);
            case var _ when fault is OutageException || database.IsOutage(fault) || FullDisk.Caused(fault):
                var delay = FullDisk.Caused(fault) ? FullDiskDelay : OutageDelay;
                return queue.PostponeAsync(log, delay, $"Waiting for storage: {fault.Message}", countsAsAttempt: false, ct);
            case StallException:
                return CountFailureAsync(log, fault.Message, ct);
            case OutOfMemoryException:
                return CountFailureAsync(log, "The worker ran out of memory while reading it.", ct);
            default:
                LogFault(logger, fault, log.Id);
                return CountFailureAsync(
                    log, $"Logherd failed on this log ({fault.GetType().Name}: {fault.Message}).", ct);
        }
    }

    private Task CountFailureAsync(LeasedLog log, string cause, CancellationToken ct)
    {
        var failed = log with { FailedAttempts = log.FailedAttempts + 1 };
        return failed.FailedAttempts >= ParseLimits.MaxFailedAttempts
            ? GiveUpAsync(failed, cause, ct)
            : queue.PostponeAsync(failed, TimeSpan.Zero, cause, countsAsAttempt: false, ct);
    }

    private async Task GiveUpAsync(LeasedLog log, string cause, CancellationToken ct)
    {
        await outcomes.FailAsync(log, $"Set aside after {log.FailedAttempts} tries. {cause}", ct);
        LogGaveUp(logger, log.Id, cause);
    }

    private Task SettleUnfetchedAsync(LeasedLog log, FetchException fault, CancellationToken ct)
    {
        if (fault.BlockedHost is { } host)
        {
            return outcomes.BlockAsync(log, host, fault.Message, ct);
        }

        if (!fault.IsTransient || log.Attempts >= options.MaxAttempts)
        {
            var cause = fault.IsTransient ? $"{fault.Message} It was tried {log.Attempts} times." : fault.Message;
            return outcomes.FailAsync(log, cause, ct);
        }

        var delay = new Backoff(options.FirstRetryDelay, MaxRetryDelay).DelayAfter(log.Attempts);
        return queue.PostponeAsync(log, delay, fault.Message, countsAsAttempt: true, ct);
    }

    [LoggerMessage(LogLevel.Information, "Reading log {Id} alone, since a worker crashed or stalled while it had it")]
    private static partial void LogAlone(ILogger logger, long id);

    [LoggerMessage(LogLevel.Warning, "Log {Id} is set aside: {Cause}")]
    private static partial void LogGaveUp(ILogger logger, long id, string cause);

    [LoggerMessage(LogLevel.Error, "Failed on log {Id}")]
    private static partial void LogFault(ILogger logger, Exception fault, long id);
}
