using static Logherd.Server.Tests.Envelopes;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class JobResultTests
{
    private const string OneJob = "revision=abc&job=unit&guid=g";

    [Theory]
    [BothSizes]
    public async Task AJobThatLacksAReportIsNoSuccessUntilItArrives(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var first = await server.PutBlobAsync(Samples.Utf8(Samples.LogOf("one")));
        var second = await server.PutBlobAsync(Samples.Utf8(Samples.LogOf("two")));

        Assert.Equal(["exception 0"], await SendAsync(new() { ["b.log"] = null, ["core.dmp"] = null }));
        Assert.Equal(["exception 1"], await SendAsync(new() { ["a.log"] = first }));
        Assert.Equal(["success 2"], await SendAsync(new() { ["b.log"] = second }));

        async Task<List<string>> SendAsync(Dictionary<string, string?> files)
        {
            await server.SubmitAsync($"{P}/jobs", Job("g", "", ("result_from_reports", true), ("files", files)));
            await server.SettleAsync();
            return await server.ShowJobsAsync("result", "tests");
        }
    }

    [Theory]
    [BothSizes]
    public async Task ALogThatIsAlsoListedAsAFileCountsOnce(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var url = await server.PutBlobAsync(Samples.Utf8(Samples.RawLog));
        var files = new Dictionary<string, string> { ["raw.log"] = url };

        await server.EventAsync(Samples.Build(("logurl", url), ("blobber_files", files)));

        Assert.Equal(["3 1"], await server.ShowJobsAsync("tests", "failures"));
        Assert.Equal(["raw.log"], await server.ColumnAsync($"{P}/logs?duplicate=true", "name"));
    }

    [Fact]
    public async Task AnErrorSummaryThatAloneTellsWhyTheJobBrokeIsShown()
    {
        await using var server = await TestServer.StartAsync();
        const string fatal = """{"action": "log", "line": 9, "level": "CRITICAL", "message": "no display"}""";

        await server.ReportAsync(Samples.RawLog, OneJob);
        await server.ReportAsync(Samples.ErrorSummary + fatal, OneJob);

        Assert.Equal(["no display"], await server.ColumnAsync($"{P}/errors", "text"));
        Assert.Equal(["3 1"], await server.ShowJobsAsync("tests", "failures"));
    }

    [Theory]
    [InlineData("bad", "1 1 1")]
    [InlineData("good", "2 1 1")]
    public async Task AWptReportIsADuplicateOnlyIfItsFailedTestsFailedInTheRawLog(string test, string counts)
    {
        await using var server = await TestServer.StartAsync();
        var result = new { test, status = "FAIL", expected = "PASS", subtests = Items() };

        await server.ReportAsync(Samples.LogOf(test), OneJob);
        await server.ReportAsync(new { time_start = 1, run_info = new { }, results = Items(result) }, OneJob);

        Assert.Equal([counts], await server.ShowJobsAsync("tests", "failed", "failures"));
    }

    [Theory]
    [InlineData("first", "3 2 1")]
    [InlineData("another", "4 3 1")]
    public async Task ARawLogThatWasCutOffAddsNoTestsToAWholeReportOfTheSameRun(string firstTest, string counts)
    {
        await using var server = await TestServer.StartAsync();
        var cutOff = """{"action": "suite_start", "time": 900, "tests": []}""" + "\n" + Samples.LogOf(firstTest);
        var results = Items(
            new { test = "first", status = "PASS", subtests = Items() },
            new { test = "second", status = "PASS", subtests = Items() },
            new { test = "third", status = "FAIL", expected = "PASS", subtests = Items() });

        await server.ReportAsync(cutOff, OneJob);
        await server.ReportAsync(new { time_start = 1, run_info = new { }, results }, OneJob);

        Assert.Equal([counts], await server.ShowJobsAsync("tests", "passed", "failed"));
    }

    [Fact]
    public async Task ABuildTimeOfZeroIsMissingAndOneInMillisecondsIsRead()
    {
        await using var server = await TestServer.StartAsync();

        await server.EventAsync(Samples.Build(("builddate", 0), ("timestamp", 1767227400500)));

        Assert.Equal(["2026-01-01T00:30:00.5Z"], await server.ShowJobsAsync("ended_at"));
        Assert.Equal(0, await server.TotalAsync($"{P}/pushes?pushed_at__lt=2000-01-01"));
    }
}
