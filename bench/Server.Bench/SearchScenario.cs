using System.Diagnostics;

namespace Logherd.Server.Bench;

/// <summary>What search costs once a project has ten times as many failures, and how fast they are exported.</summary>
internal sealed class SearchScenario : Scenario
{
    private const int FailuresInLog = 20;

    private static readonly (string Name, string Query)[] Searches =
    [
        ("a word in every failure", "expected"),
        ("a word in one log of twenty", "kind7"),
        ("a word in the oldest log alone", "unique0"),
        ("a common word with a rare one", "expected unique0"),
        ("a word that is nowhere", "absent"),
    ];

    public override string Name => "search";

    public override async Task RunAsync(Size size, double scale)
    {
        var logs = Math.Max((int)(50_000 * scale), 100);
        await using var storage = await BenchStorage.CreateAsync(size);
        using var server = await BenchServer.StartAsync(storage);
        await LoadAsync(server, 0, logs / 10);

        // The first pass only warms the server up.
        await TimeSearchesAsync(server);
        var small = await TimeSearchesAsync(server);
        await LoadAsync(server, logs / 10, logs);
        var large = await TimeSearchesAsync(server);
        foreach (var (index, search) in Searches.Index())
        {
            Report(
                $"{search.Name}: {logs:N0} logs against a tenth",
                $"{large[index] / small[index]:F2}x ({large[index]:F1} ms)");
        }

        var exporting = Stopwatch.StartNew();
        await using var csv = await server.Http.GetStreamAsync($"{BenchServer.ProjectPath}/failures?format=csv");
        await csv.CopyToAsync(Stream.Null);
        Report(
            $"{logs * FailuresInLog:N0} failures as CSV",
            $"{logs * FailuresInLog / exporting.Elapsed.TotalSeconds:N0} rows/s");
    }

    private static async Task<List<double>> TimeSearchesAsync(BenchServer server)
    {
        var times = new List<double>();
        foreach (var (_, query) in Searches)
        {
            times.Add(await LinesScenario.TimeAsync(server, _ => $"search?q={query}"));
        }

        return times;
    }

    private static async Task LoadAsync(BenchServer server, int first, int end)
    {
        await Parallel.ForAsync(first, end, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (log, _) =>
        {
            using var report = new StringContent(ReportOf(log));
            await server.SendAsync(
                HttpMethod.Post,
                $"{BenchServer.ProjectPath}/reports?revision=r{log / 50}x&job=unit{log % 50}",
                report);
        });
        await server.WaitUntilParsedAsync();
    }

    private static string ReportOf(int log)
    {
        var random = new Random(log);
        var cases = Enumerable.Range(0, FailuresInLog).Select(_ => $"""
            <testcase name="area{random.Next(40)}/test_feature_{random.Next(100)}">
            <failure message="AssertionError: expected {random.Next()} in kind{log % 20} of unique{log}"/></testcase>
            """);
        return $"<testsuite>{string.Concat(cases)}</testsuite>";
    }
}
