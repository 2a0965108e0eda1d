using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Logherd.Ingest;

/// <summary>
/// Our own spans and instruments, which docs/guides/operations.md lists. No instrument names a project, since
/// anyone may read <c>/metrics</c>.
/// </summary>
internal static class Telemetry
{
    public const string Name = "Logherd";

    public static readonly ActivitySource Source = new(Name);

    private static readonly Meter Meter = new(Name);

    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900, 3600],
    };

    private static readonly Counter<long> Events =
        Meter.CreateCounter<long>("logherd.events.received", "{event}", "Build events, by what became of them");

    private static readonly Counter<long> Logs =
        Meter.CreateCounter<long>("logherd.logs.settled", "{log}", "Logs that left the queue, by their parse status");

    private static readonly Counter<long> Bytes =
        Meter.CreateCounter<long>("logherd.parse.size", "By", "The size of the logs that were parsed, as sent");

    private static readonly Counter<long> Results =
        Meter.CreateCounter<long>("logherd.parse.results", "{result}", "Test results that were parsed");

    private static readonly Histogram<double> ParseTime =
        Meter.CreateHistogram("logherd.parse.duration", "s", "The time to read and parse a log", advice: Seconds);

    private static readonly Histogram<double> ResultDelay =
        Meter.CreateHistogram("logherd.result.delay", "s", "From a log's arrival to its stored results", advice: Seconds);

    /// <summary>What lets a worker, perhaps in another process, go on with the present trace.</summary>
    public static string? TraceParent =>
        Activity.Current is { Recorded: true, IdFormat: ActivityIdFormat.W3C } span ? span.Id : null;

    public static void EventReceived(string outcome) => Events.Add(1, Tag("outcome", outcome));

    public static void LogSettled(string status) => Logs.Add(1, Tag("status", status));

    public static void ResultsStored(TimeSpan sinceArrival) => ResultDelay.Record(Math.Max(sinceArrival.TotalSeconds, 0));

    public static void LogParsed(long bytes, int results, TimeSpan duration)
    {
        Bytes.Add(bytes);
        Results.Add(results);
        ParseTime.Record(duration.TotalSeconds);
    }

    public static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);
}
