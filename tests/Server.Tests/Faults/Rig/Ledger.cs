using System.Collections.Concurrent;

namespace Logherd.Server.Tests;

/// <summary>What the service has promised to keep, and what clients saw on the way.</summary>
internal sealed class Ledger
{
    public static readonly string[] Projects = ["app", "lib"];

    private int _refusals;

    /// <summary>The paths of blobs, which end in their hashes.</summary>
    public ConcurrentQueue<string> Blobs { get; } = new();

    /// <summary>Those of uploads that were never finished.</summary>
    public ConcurrentQueue<string> DroppedBlobs { get; } = new();

    /// <summary>The names of jobs. Each has one log, in which one test fails unless it was sent live.</summary>
    public ConcurrentQueue<string> Jobs { get; } = new();

    /// <summary>
    /// For each job that sent its log live, the log's path and its lines, each of which names the job.
    /// </summary>
    public ConcurrentDictionary<string, (string Path, string[] Lines)> LiveLogs { get; } = new();

    /// <summary>Answers that were neither a success nor a 503 with Retry-After.</summary>
    public ConcurrentQueue<string> WrongAnswers { get; } = new();

    /// <summary>How many answers were a 503 with Retry-After.</summary>
    public int Refusals => Volatile.Read(ref _refusals);

    public static string FailingTestOf(string job) => $"bad-{job}";

    public static string BlobPath(string project, byte[] content) =>
        $"/api/v1/projects/{project}/blobs/sha512/{Samples.Sha512(content)}";

    public void CountRefusal() => Interlocked.Increment(ref _refusals);
}
