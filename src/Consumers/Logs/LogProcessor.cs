using Logherd.Access;
using Logherd.Blobs;
using Logherd.Formats;
using Logherd.Ingest;
using Logherd.Store;

namespace Logherd.Consumers;

/// <summary>Takes one leased log to its outcome: parsed, failed, blocked, or put back for another try.</summary>
internal sealed partial class LogProcessor(
    Database database,
    LogQueue queue,
    LogOutcomes outcomes,
    LogSource source,
    BlobStore blobs,
    CompiledRules rules,
    FetchOptions options,
    ILogger<LogProcessor> logger)
{
    private static readonly TimeSpan LongestRetryDelay = TimeSpan.FromMinutes(15);
    private static readonly TimeSpan OutageDelay = TimeSpan.FromSeconds(2);

    public async Task ProcessAsync(LeasedLog log, CancellationToken ct)
    {
        try
        {
            await ReadAsync(log, ct);
        }
        catch (FetchException fault)
        {
            await SettleUnfetchedAsync(log, fault, ct);
        }
        catch (LogRefusedException refusal) when (refusal.IsOtherKindOfFile && log.Kind == LogKinds.File)
        {
            await outcomes.SkipAsync(log, refusal.Message, ct);
        }
        catch (Exception refusal) when (refusal is LogRefusedException or RefusalException or FileNotFoundException)
        {
            await outcomes.FailAsync(log, refusal.Message, ct);
        }
        catch (Exception fault) when (fault is OutageException || database.IsOutage(fault))
        {
            var cause = $"Waiting for storage: {fault.Message}";
            await queue.PostponeAsync(log, OutageDelay, cause, countsAsAttempt: false, ct);
        }
        catch (Exception fault) when (!ct.IsCancellationRequested)
        {
            LogFault(logger, fault, log.Id);
            await outcomes.FailAsync(log, $"Logherd failed on this log ({fault.GetType().Name}: {fault.Message}).", ct);
        }
    }

    private async Task ReadAsync(LeasedLog log, CancellationToken ct)
    {
        if (log.Attempts > options.MostAttempts)
        {
            const string cause = "Workers took this log again and again, and stopped before finishing it.";
            await outcomes.FailAsync(log, cause, ct);
            return;
        }

        var blob = await source.GetAsync(log, ct);
        await using var content = blobs.Open(blob, ct);
        if (log.Kind == LogKinds.Manifest)
        {
            await outcomes.StoreManifestAsync(log, await Manifests.ReadAsync(blobs, blob, ct), ct);
        }
        else if (blob.Size == 0 && log.Kind == LogKinds.File)
        {
            // A run without failures leaves an empty errorsummary, and often an empty stderr.
            await outcomes.SkipAsync(log, "The file is empty.", ct);
        }
        else
        {
            await outcomes.StoreParsedAsync(log, await ParseAsync(content, log, ct), ct);
        }
    }

    /// <summary>
    /// Parsing can keep a core busy for seconds, so it gets a thread of its own and leaves the pool to requests.
    /// </summary>
    private async Task<ParsedLog> ParseAsync(Stream content, LeasedLog log, CancellationToken ct)
    {
        var parseOptions = new ParseOptions { FileName = log.Name, Rules = await rules.ForAsync(log, ct) };
        return await Task.Factory.StartNew(
            () => LogParser.Parse(content, parseOptions, ct),
            ct,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default);
    }

    private Task SettleUnfetchedAsync(LeasedLog log, FetchException fault, CancellationToken ct)
    {
        if (fault.BlockedHost is { } host)
        {
            return outcomes.BlockAsync(log, host, fault.Message, ct);
        }

        if (!fault.IsPassing || log.Attempts >= options.MostAttempts)
        {
            var cause = fault.IsPassing ? $"{fault.Message} It was tried {log.Attempts} times." : fault.Message;
            return outcomes.FailAsync(log, cause, ct);
        }

        var delay = options.FirstRetryDelay * Math.Pow(2, log.Attempts - 1);
        var cappedDelay = delay < LongestRetryDelay ? delay : LongestRetryDelay;
        return queue.PostponeAsync(log, cappedDelay, fault.Message, countsAsAttempt: true, ct);
    }

    [LoggerMessage(LogLevel.Error, "Failed on log {Id}")]
    private static partial void LogFault(ILogger logger, Exception fault, long id);
}
