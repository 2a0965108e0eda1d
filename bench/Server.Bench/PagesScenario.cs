using System.Diagnostics;
using System.Text;

namespace Logherd.Server.Bench;

/// <summary>What the pages of a large push and a large job cost, against those of one a tenth of the size.</summary>
internal sealed class PagesScenario : Scenario
{
    private const int Platforms = 20;
    private const int FailingEvery = 100;
    private const int WarmUps = 60;
    private const int Requests = 41;
    private const string Revision = "2222222222222222222222222222222222222222";

    public override string Name => "pages";

    public override async Task RunAsync(Size size, double scale)
    {
        var jobs = (int)(2000 * scale);
        var results = (int)(100_000 * scale);
        await using var storage = await BenchStorage.CreateAsync(size);
        using var server = await BenchServer.StartAsync(storage);
        await SendPushesAsync(server, "push-small", jobs / 10);
        await SendPushesAsync(server, "push-large", jobs);
        await SendReportAsync(server, "job-small", results / 10);
        await SendReportAsync(server, "job-large", results);

        await CompareAsync(server, $"pushes page, {jobs} jobs a push", "push", "");
        await CompareAsync(server, $"push health, {jobs} jobs a push", "push", $"/pushes/{Revision}");
        await CompareAsync(server, $"job page, {results} results", "job", "/jobs/unit");
    }

    /// <summary>The two sizes take turns, so that whatever else the machine does falls on both.</summary>
    private static async Task CompareAsync(BenchServer server, string what, string project, string page)
    {
        List<(double Ms, int Bytes)> small = [];
        List<(double Ms, int Bytes)> large = [];
        for (var request = 0; request < WarmUps + Requests; request++)
        {
            small.Add(await TimeAsync(server, $"/projects/{project}-small{page}"));
            large.Add(await TimeAsync(server, $"/projects/{project}-large{page}"));
        }

        var (tenth, whole) = (Median(small), Median(large));
        Report(what, $"{whole.Ms:F1} ms against {tenth.Ms:F1} ({whole.Ms / tenth.Ms:F1}x), "
            + $"{whole.Bytes / 1000} kB against {tenth.Bytes / 1000}");

        static (double Ms, int Bytes) Median(List<(double, int)> all) =>
            all.Skip(WarmUps).Order().ElementAt(Requests / 2);
    }

    private static async Task<(double Ms, int Bytes)> TimeAsync(BenchServer server, string path)
    {
        var watch = Stopwatch.StartNew();
        var page = await server.Http.GetByteArrayAsync(path);
        return (watch.Elapsed.TotalMilliseconds, page.Length);
    }

    /// <summary>A push on which all is well, and then one on which one job in a hundred is busted.</summary>
    private static async Task SendPushesAsync(BenchServer server, string project, int jobs)
    {
        foreach (var revision in new[] { Revision.Replace('2', '1'), Revision })
        {
            var envelopes = Enumerable.Range(0, jobs).Select(number => Envelope(revision, number));
            using var body = new ByteArrayContent(JsonSerializer.SerializeToUtf8Bytes(envelopes));
            await server.SendAsync(HttpMethod.Post, $"/api/v1/projects/{project}/jobs", body);
        }
    }

    private static object Envelope(string revision, int number)
    {
        var shard = number / Platforms;
        var job = new
        {
            job_guid = $"{revision}-{number}",
            result = revision == Revision && number % FailingEvery == 0 ? "busted" : "success",
            name = $"suite {shard}",
            job_symbol = $"{shard}",
            group_symbol = $"G{shard / 10}",
            machine_platform = new { platform = $"linux-{number % Platforms}" },
        };
        return new { revision, job };
    }

    private static async Task SendReportAsync(BenchServer server, string project, int results)
    {
        var report = new StringBuilder("<testsuite>\n");
        for (var test = 0; test < results; test++)
        {
            var failure = test % FailingEvery == 0 ? $"<failure message='panel{test} was locked'/>" : "";
            report.Append(
                null, $"<testcase name='{GeneratedJobs.NameOf(test)}' time='0.{test % 977}'>{failure}</testcase>\n");
        }

        using var body = new StringContent(report.Append("</testsuite>").ToString());
        var path = $"/api/v1/projects/{project}/reports?revision={Revision}&job=unit&guid=unit&wait=true";
        await server.SendAsync(HttpMethod.Post, path, body);
    }
}
