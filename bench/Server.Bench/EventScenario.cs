using System.Buffers;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.ServerSentEvents;
using System.Security.Cryptography;

namespace Logherd.Server.Bench;

/// <summary>From a build's event to its results being queryable: how many a second, and after how long.</summary>
internal sealed class EventScenario : Scenario
{
    private const int Senders = 4;

    public override string Name => "events";

    public override async Task RunAsync(Size size, double scale)
    {
        var jobs = Math.Max((int)(600 * scale), 2 * GeneratedJobs.JobsPerPush);
        var one = await MeasureAsync(size, workers: 1, jobs);
        var two = await MeasureAsync(size, workers: 2, jobs);
        Report("one worker", Describe(one));
        Report("two workers", $"{two.JobsPerSecond / one.JobsPerSecond:F2}x, {Describe(two)}");

        static string Describe(Figures figures) =>
            $"{figures.JobsPerSecond:F0} jobs/s, {figures.JobsPerSecond * GeneratedJobs.TestsPerJob:N0} results/s, "
            + $"{figures.ProcessorMs:F1} ms of the server's processor a job; "
            + $"at half that rate p50 {figures.P50Ms:F0} ms, p99 {figures.P99Ms:F0} ms";
    }

    /// <summary>Three rounds: one to warm up, one as fast as the server takes them, and one at half that rate.</summary>
    private static async Task<Figures> MeasureAsync(Size size, int workers, int jobs)
    {
        await using var storage = await BenchStorage.CreateAsync(size);
        await using var feed = await BuildFeed.OpenAsync(size);
        using var server = await BenchServer.StartAsync(storage, [$"--workers={workers}", .. feed.Flags]);
        await server.WaitUntilReadyAsync();
        var rounds = new Rounds(server, feed, await UploadLogsAsync(server, jobs));
        await rounds.RunAsync(TimeSpan.Zero);

        var processorBefore = server.ProcessorTime;
        var flooding = Stopwatch.StartNew();
        await rounds.RunAsync(TimeSpan.Zero);
        var perJob = flooding.Elapsed / jobs;
        var processor = (server.ProcessorTime - processorBefore) / jobs;

        var delays = (await rounds.RunAsync(2 * perJob)).Order().ToList();
        return new Figures(1 / perJob.TotalSeconds, processor.TotalMilliseconds, delays[jobs / 2], delays[jobs * 99 / 100]);
    }

    private static async Task<List<string>> UploadLogsAsync(BenchServer server, int count)
    {
        var generated = new GeneratedJobs(reshuffles: false);
        var buffer = new ArrayBufferWriter<byte>();
        var urls = new List<string>();
        for (var job = 0; job < count; job++)
        {
            var log = generated.Write(job, buffer);
            var hash = Convert.ToHexStringLower(SHA512.HashData(log.Span));
            using var body = new ReadOnlyMemoryContent(log);
            var reply = await server.SendAsync(HttpMethod.Put, $"{BenchServer.ProjectPath}/blobs/sha512/{hash}", body);
            urls.Add(reply.GetProperty("url").GetString()!);
        }

        return urls;
    }

    private sealed record Figures(double JobsPerSecond, double ProcessorMs, double P50Ms, double P99Ms);

    /// <summary>Each round announces a new job for each log, and ends when the server has told of all their results.</summary>
    private sealed class Rounds(BenchServer server, BuildFeed feed, List<string> logUrls)
    {
        private readonly ConcurrentDictionary<string, long> _dueAt = [];
        private int _earlierJobs;

        /// <returns>Each job's delay in milliseconds, from when it was due, so that a held-up sender hides nothing.</returns>
        public async Task<List<double>> RunAsync(TimeSpan interval)
        {
            await using var events = await server.Http.GetStreamAsync("/api/v1/events?topic=log.parsed.%23");
            var listening = ListenAsync(events);
            var start = Stopwatch.GetTimestamp();
            var inParallel = new ParallelOptions { MaxDegreeOfParallelism = Senders };
            await Parallel.ForAsync(0, logUrls.Count, inParallel, async (index, ct) =>
            {
                var offset = index * interval;
                while (offset - Stopwatch.GetElapsedTime(start) is { Ticks: > 0 } early)
                {
                    await Task.Delay((int)early.TotalMilliseconds + 1, ct);
                }

                var job = _earlierJobs + index;
                _dueAt[LogName(job)] = start + (long)(offset.TotalSeconds * Stopwatch.Frequency);
                await feed.SendAsync(server, Build(job, logUrls[index]));
            });
            _earlierJobs += logUrls.Count;
            return await listening;
        }

        private static string LogName(int job) => $"job{job}_raw.log";

        private static object Build(int job, string logUrl) => new
        {
            tree = "bench",
            revision = GeneratedJobs.Revision(job / GeneratedJobs.JobsPerPush),
            key = $"build.bench.{job}.log_uploaded",
            buildername = $"suite {job % GeneratedJobs.JobsPerPush}",
            job_number = job,
            platform = "linux64",
            status = 0,
            builddate = 1_700_000_000 + job,
            blobber_files = new Dictionary<string, string> { [LogName(job)] = logUrl },
        };

        private async Task<List<double>> ListenAsync(Stream events)
        {
            var delays = new List<double>();
            await foreach (var message in SseParser.Create(events).EnumerateAsync().Take(logUrls.Count))
            {
                var log = JsonElement.Parse(message.Data).GetProperty("payload");
                if (log.GetProperty("tests").GetInt64() != GeneratedJobs.TestsPerJob)
                {
                    throw new InvalidOperationException($"Sent {GeneratedJobs.TestsPerJob} tests, but heard {log}");
                }

                delays.Add(Stopwatch.GetElapsedTime(_dueAt[log.GetProperty("name").GetString()!]).TotalMilliseconds);
            }

            return delays;
        }
    }
}
