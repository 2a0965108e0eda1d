using System.Buffers;
using System.Diagnostics;
using Logherd.Formats;
using Logherd.Store.Databases;

namespace Logherd.Server.Bench;

/// <summary>Loads 50 million results as reports, and shows whether writing or reading slows down on the way.</summary>
internal sealed class ResultsScenario : Scenario
{
    private const int Senders = 4;
    private const int Rounds = 60;
    private const int WarmUpJobs = 1000;

    /// <summary>Each takes the latest finished push and the round.</summary>
    private static readonly (string Name, Func<int, int, string> Path)[] Queries =
    [
        ("failures of a push", (push, round) => $"pushes/{RecentRevision(push, round)}/failures"),
        ("push health", (push, round) => $"pushes/{RecentRevision(push, round)}/health"),
        ("a test's history", (_, round) => $"history?test={GeneratedJobs.FlakyTest(round)}"),
        ("the flaky list", (_, _) => "flaky"),
        ("search", (_, round) => $"search?q=panel{round % 100 * 100} locked"),
    ];

    public override string Name => "results";

    public override async Task RunAsync(Size size, double scale)
    {
        var jobs = Math.Max((int)(50_000_000 * scale / GeneratedJobs.TestsPerJob), 20 * GeneratedJobs.JobsPerPush);
        await MeasureGrowthAsync(size, jobs);
        await MeasureReshufflingAsync(size, Math.Max(jobs / 25, 10 * GeneratedJobs.JobsPerPush));
    }

    private static string RecentRevision(int push, int round) =>
        GeneratedJobs.Revision(Math.Max(push - (round % 10), 0));

    private static async Task MeasureGrowthAsync(Size size, int jobs)
    {
        await using var storage = await BenchStorage.CreateAsync(size);
        storage.KeepsBlobsOnDisk = true;
        using var server = await BenchServer.StartAsync(storage);
        await new Loader(server, reshuffles: false, "/api/v1/projects/warm-up").LoadAsync(WarmUpJobs);
        var emptyBytes = await DatabaseBytesAsync(storage);

        var loader = new Loader(server, reshuffles: false, BenchServer.ProjectPath);
        var firstRate = await loader.LoadAsync(jobs / 10);
        var early = await TimeQueriesAsync(server, loader);
        await loader.LoadAsync(jobs - (jobs / 10) - loader.Jobs);
        var lastRate = await loader.LoadAsync(jobs / 10);
        var late = await TimeQueriesAsync(server, loader);
        var parsingRate = MeasureParsing();

        Report(
            "results loaded, those during the queries included", $"{(long)loader.Jobs * GeneratedJobs.TestsPerJob:N0}");
        Report("rate over the last tenth against the first",
            $"{lastRate / firstRate:F2}x ({lastRate:N0} against {firstRate:N0}/s)");
        Report("rate over the last tenth against parsing alone", $"{lastRate / parsingRate:F2}x of {parsingRate:N0}/s");
        Report("database bytes for each passing result",
            $"{(await DatabaseBytesAsync(storage) - emptyBytes) / loader.Passes:F1}");
        foreach (var (index, query) in Queries.Index())
        {
            Report($"{query.Name}: p95 at the end against at a tenth",
                $"{late[index] / early[index]:F2}x ({late[index]:F1} ms)");
        }
    }

    /// <summary>
    /// The tests' names are stored before the count begins, since a row for each result would need them too.
    /// </summary>
    private static async Task MeasureReshufflingAsync(Size size, int jobs)
    {
        await using var storage = await BenchStorage.CreateAsync(size);
        storage.KeepsBlobsOnDisk = true;
        using var server = await BenchServer.StartAsync(storage);
        var loader = new Loader(server, reshuffles: true, BenchServer.ProjectPath);
        await loader.LoadAsync(GeneratedJobs.JobsPerPush);
        var (bytesBefore, passesBefore) = (await DatabaseBytesAsync(storage), loader.Passes);
        await loader.LoadAsync(jobs);
        var packed = (await DatabaseBytesAsync(storage) - bytesBefore) / (loader.Passes - passesBefore);
        var inRows = await MeasureRowsAsync(storage);
        Report("the same with reshuffled shards, against a row for each",
            $"{packed / inRows:F2}x ({packed:F1} against {inRows:F1})");
    }

    private static async Task<double> MeasureRowsAsync(BenchStorage storage)
    {
        const string create = """
            CREATE TABLE result_rows (job_id BIGINT, test_id BIGINT, status BIGINT, duration_ms BIGINT);
            CREATE INDEX result_rows_by_test ON result_rows (test_id, job_id)
            """;
        var rows = RowBatch.Of("result_rows", Enumerable.Range(0, 100_000).ToList())
            .Integer("job_id", row => row / GeneratedJobs.TestsPerJob)
            .Integer("test_id", row => row % 10_000)
            .Integer("status", _ => 0)
            .Integer("duration_ms", row => 20 + (row * 31 % 900));
        await using var database = storage.OpenDatabase();
        await database.WriteAsync(session => session.ExecuteAsync(create), default);
        var before = await DatabaseBytesAsync(storage);
        await database.WriteAsync(session => session.InsertAsync(rows), default);
        return (await DatabaseBytesAsync(storage) - before) / rows.Count;
    }

    private static async Task<double> DatabaseBytesAsync(BenchStorage storage)
    {
        var sql = storage.Size == Size.Embedded
            ? "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            : "SELECT pg_database_size(current_database())";
        await using var database = storage.OpenDatabase();
        return await database.ReadAsync(session => session.FindAsync<long>(sql), default);
    }

    /// <summary>Results a second, on one thread and from memory: the best of five spells.</summary>
    private static double MeasureParsing()
    {
        var log = new GeneratedJobs(reshuffles: false).Write(0, new ArrayBufferWriter<byte>()).ToArray();
        return Enumerable.Range(0, 5).Max(_ =>
        {
            var results = 0L;
            var spell = Stopwatch.StartNew();
            while (spell.ElapsedMilliseconds < 600)
            {
                results += LogParser.Parse(new MemoryStream(log), new ParseOptions(), default).Results.Count;
            }

            return results / spell.Elapsed.TotalSeconds;
        });
    }

    /// <summary>The p95 of each query in milliseconds, while one sender goes on sending.</summary>
    private static async Task<List<double>> TimeQueriesAsync(BenchServer server, Loader loader)
    {
        const int warmUpRounds = 10;
        var push = (loader.Jobs / GeneratedJobs.JobsPerPush) - 1;
        using var finished = new CancellationTokenSource();
        var ingestion = loader.SendUntilAsync(finished.Token);
        var percentiles = new List<double>();
        foreach (var (_, path) in Queries)
        {
            var times = new List<double>();
            for (var round = 0; round < warmUpRounds + Rounds; round++)
            {
                var timer = Stopwatch.StartNew();
                await server.Http.GetByteArrayAsync($"{BenchServer.ProjectPath}/{path(push, round)}");
                times.Add(timer.Elapsed.TotalMilliseconds);
            }

            percentiles.Add(times.Skip(warmUpRounds).Order().ElementAt((Rounds * 95 / 100) - 1));
        }

        await finished.CancelAsync();
        await ingestion;
        return percentiles;
    }

    /// <summary>Sends the project's jobs in order, and waits for each to be stored.</summary>
    private sealed class Loader(BenchServer server, bool reshuffles, string projectPath)
    {
        private readonly GeneratedJobs _generated = new(reshuffles);
        private int _jobs;
        private long _passes;

        public int Jobs => _jobs;

        public long Passes => _passes;

        /// <returns>Results a second.</returns>
        public async Task<double> LoadAsync(int jobs)
        {
            var left = jobs;
            var loading = Stopwatch.StartNew();
            await Task.WhenAll(
                Enumerable.Range(0, Senders).Select(_ => SendWhileAsync(() => Interlocked.Decrement(ref left) >= 0)));
            return (double)jobs * GeneratedJobs.TestsPerJob / loading.Elapsed.TotalSeconds;
        }

        public Task SendUntilAsync(CancellationToken stop) => SendWhileAsync(() => !stop.IsCancellationRequested);

        private async Task SendWhileAsync(Func<bool> goesOn)
        {
            var buffer = new ArrayBufferWriter<byte>();
            while (goesOn())
            {
                var job = Interlocked.Increment(ref _jobs) - 1;
                using var log = new ReadOnlyMemoryContent(_generated.Write(job, buffer));
                var reply = await server.SendAsync(
                    HttpMethod.Post, $"{projectPath}/reports?{GeneratedJobs.QueryOf(job)}&wait=true", log);
                if (reply.GetProperty("tests").GetInt64() != GeneratedJobs.TestsPerJob)
                {
                    throw new InvalidOperationException(
                        $"Sent {GeneratedJobs.TestsPerJob} tests, but the reply is {reply}");
                }

                Interlocked.Add(ref _passes, reply.GetProperty("passed").GetInt64());
            }
        }
    }
}
