using System.Diagnostics;

namespace Logherd.Server.Bench;

/// <summary>How much faster jobs are stored in batches than one by one.</summary>
internal sealed class CollectionScenario : Scenario
{
    private const int BatchSize = 500;
    private const int JobsPerPush = 250;
    private const int WarmUpJobs = 1000;

    public override string Name => "collections";

    public override async Task RunAsync(Size size, double scale)
    {
        var jobs = (int)(10_000 * scale);
        var oneByOne = await MeasureAsync(size, jobs, batchSize: 1);
        var batched = await MeasureAsync(size, jobs, BatchSize);
        Report($"{jobs} jobs, one by one", $"{jobs / oneByOne.TotalSeconds:F0} jobs/s");
        Report(
            $"{jobs} jobs, in batches of {BatchSize}",
            $"{jobs / batched.TotalSeconds:F0} jobs/s ({oneByOne / batched:F1}x)");
    }

    /// <summary>No worker runs, so the logs are queued and not fetched.</summary>
    private static async Task<TimeSpan> MeasureAsync(Size size, int jobs, int batchSize)
    {
        await using var storage = await BenchStorage.CreateAsync(size);
        using var server = await BenchServer.StartAsync(storage, "--roles=api");
        await SendAsync(server, "/api/v1/projects/warm-up", Bodies(WarmUpJobs, batchSize));

        var bodies = Bodies(jobs, batchSize);
        var sending = Stopwatch.StartNew();
        await SendAsync(server, BenchServer.ProjectPath, bodies);
        sending.Stop();

        var list = await server.SendAsync(HttpMethod.Get, $"{BenchServer.ProjectPath}/jobs?limit=0");
        var stored = list.GetProperty("meta").GetProperty("total").GetInt64();
        return stored == jobs
            ? sending.Elapsed
            : throw new InvalidOperationException($"Sent {jobs} jobs, and {stored} are stored.");
    }

    private static async Task SendAsync(BenchServer server, string project, List<byte[]> bodies)
    {
        foreach (var body in bodies)
        {
            using var content = new ByteArrayContent(body);
            await server.SendAsync(HttpMethod.Post, $"{project}/jobs", content);
        }
    }

    private static List<byte[]> Bodies(int jobs, int batchSize)
    {
        var batches = Enumerable.Range(0, jobs).Select(Envelope).Chunk(batchSize);
        return [.. batches.Select(batch => JsonSerializer.SerializeToUtf8Bytes(batch))];
    }

    private static object Envelope(int number)
    {
        var guid = Guid.NewGuid().ToString("N");
        var platform = new { os_name = "linux", platform = $"linux-{number % 12}", architecture = "x86_64" };
        var job = new
        {
            job_guid = guid,
            state = "completed",
            result = "success",
            name = $"suite {number % 20}",
            job_symbol = $"{number % 20}",
            group_name = "Unit tests",
            group_symbol = "U",
            machine = $"machine-{number % 300}",
            who = "scheduler",
            submit_timestamp = 1_700_000_000 + number,
            start_timestamp = 1_700_000_060 + number,
            end_timestamp = 1_700_000_900 + number,
            build_platform = platform,
            machine_platform = platform,
            option_collection = new { opt = true },
            log_references = new[] { new { name = "buildbot_text", url = $"http://127.0.0.1:1/logs/{guid}.txt.gz" } },
        };
        return new { revision = $"{number / JobsPerPush:x6}".PadRight(40, 'a'), job };
    }
}
