using System.Buffers;
using System.Diagnostics;

namespace Logherd.Server.Bench;

/// <summary>How fast a large file is stored, against hashing it alone and against writing it alone.</summary>
internal sealed class UploadScenario : Scenario
{
    private const int Rounds = 3;

    public override string Name => "upload";

    public override async Task RunAsync(Size size, double scale)
    {
        var megabytes = Math.Max((int)(500 * scale), 1);
        await using var storage = await BenchStorage.CreateAsync(size);
        using var server = await BenchServer.StartAsync(storage);
        await MeasureAsync(storage, server, "noise", round => GeneratedContent.Noise(megabytes, seed: round));
        await MeasureAsync(storage, server, "raw log", round => RawLog(megabytes, firstJob: round));
    }

    /// <summary>Some different logs over and over, so that making them takes nothing from the server.</summary>
    private static GeneratedContent RawLog(int megabytes, int firstJob)
    {
        var generated = new GeneratedJobs(reshuffles: false);
        var logs = Enumerable.Range(firstJob, 10).Select(job => generated.Write(job, new ArrayBufferWriter<byte>())).ToList();
        var count = megabytes * 1_000_000L / logs[0].Length;
        return new GeneratedContent(() => Enumerable.Range(0, (int)count).Select(index => logs[index % logs.Count]));
    }

    /// <summary>Each round has other bytes, since the server stores equal content once. The best time of each kind counts.</summary>
    private static async Task MeasureAsync(BenchStorage storage, BenchServer server, string kind, Func<int, GeneratedContent> make)
    {
        var rounds = new List<Round>();
        while (rounds.Count < Rounds)
        {
            using var content = make(rounds.Count);
            rounds.Add(await RunRoundAsync(storage, server, content));
        }

        var upload = rounds.Min(round => round.Upload);
        var megabytes = rounds[0].Bytes / 1e6;
        Report($"{megabytes:F0} MB of {kind}", $"{megabytes / upload.TotalSeconds:F0} MB/s");
        Report("  rate against SHA-512 alone", $"{rounds.Min(round => round.Hash) / upload:F2}x");
        Report("  rate against writing and syncing a file alone", $"{rounds.Min(round => round.Write) / upload:F2}x");
    }

    private static async Task<Round> RunRoundAsync(BenchStorage storage, BenchServer server, GeneratedContent content)
    {
        var timer = Stopwatch.StartNew();
        var hash = content.Sha512();
        var hashing = timer.Elapsed;

        await using var file = File.Create(Path.Combine(storage.Folder, "plain"), 0, FileOptions.DeleteOnClose);
        timer.Restart();
        await content.CopyToAsync(file);
        file.Flush(flushToDisk: true);
        var writing = timer.Elapsed;

        timer.Restart();
        await server.SendAsync(HttpMethod.Put, $"{BenchServer.ProjectPath}/blobs/sha512/{hash}", content);
        return new Round(file.Length, hashing, timer.Elapsed, writing);
    }

    private sealed record Round(long Bytes, TimeSpan Hash, TimeSpan Upload, TimeSpan Write);
}
