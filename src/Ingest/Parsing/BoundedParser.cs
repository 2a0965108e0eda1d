using System.Diagnostics;
using Logherd.Blobs.Storage;
using Logherd.Formats;
using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Parsing;

/// <summary>Parsing a log ran out of time.</summary>
internal sealed class StallException(TimeSpan limit)
    : Exception($"Parsing took more than {limit.TotalSeconds:N0} s (--parse-timeout).");

/// <summary>Parses a stored log within the <see cref="ParseLimits"/>.</summary>
internal sealed class BoundedParser(BlobStore blobs, CompiledRules rules, ParseLimits limits)
{
    /// <exception cref="StallException">It took too long.</exception>
    public async Task<ParsedLog> ParseAsync(LeasedLog log, Blob blob, CancellationToken ct)
    {
        using var span = Telemetry.Source.StartActivity("parse log");
        var options = new ParseOptions
        {
            FileName = log.Name,
            MaxBytes = limits.MaxBytes,
            Rules = await rules.ForAsync(log, ct),
        };
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(ct);
        deadline.CancelAfter(limits.Timeout);
        try
        {
            // A parser that is stuck does not notice that it was cancelled. Its thread is then left behind.
            return await StartThread(blob, options, deadline.Token).WaitAsync(deadline.Token);
        }
        catch (Exception) when (deadline.IsCancellationRequested && !ct.IsCancellationRequested)
        {
            throw new StallException(limits.Timeout);
        }
    }

    /// <summary>
    /// Parsing can keep a core busy for seconds, so it gets a thread of its own and leaves the pool to requests.
    /// </summary>
    private Task<ParsedLog> StartThread(Blob blob, ParseOptions options, CancellationToken ct) =>
        Task.Factory.StartNew(
            () => Parse(blob, options, ct),
            ct,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default);

    private ParsedLog Parse(Blob blob, ParseOptions options, CancellationToken ct)
    {
        var started = Stopwatch.GetTimestamp();
        using var content = blobs.Open(blob, ct);
        var parsed = LogParser.Parse(content, options, ct);
        Telemetry.LogParsed(blob.Size, parsed.Results.Count, Stopwatch.GetElapsedTime(started));
        return parsed;
    }
}
