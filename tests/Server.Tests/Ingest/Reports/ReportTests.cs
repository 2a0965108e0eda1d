using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class ReportTests
{
    [Theory]
    [BothSizes]
    public async Task OneCallMakesThePushAndTheJobAndAnswersWithTheCounts(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var asCurlSendsIt = new StringContent(Samples.RawLog, null, "application/x-www-form-urlencoded");

        var reply = await server.ReportAsync(
            asCurlSendsIt,
            "revision=abc123&job=unit&platform=linux&branch=main&pushed_at=2026-02-03T04:05:06Z");

        Assert.Equal(
            (3, 1, 1, 1),
            (reply.Number("tests"), reply.Number("passed"), reply.Number("failed"), reply.Number("skipped")));
        var job = (await server.GetAsync($"{P}/jobs/{reply.Text("job_guid")}")).Expect(200).Json;
        Assert.Equal(
            ("completed", "testfailed", "linux"),
            (job.Text("state"), job.Text("result"), job.Text("platform")));
        var push = (await server.GetAsync($"{P}/pushes/abc")).Expect(200).Json;
        Assert.Equal(
            ("main", "2026-02-03T04:05:06Z", 1),
            (push.Text("branch"), push.Text("pushed_at"), push.Number("failures")));
    }

    [Theory]
    [BothSizes]
    public async Task TheSameBytesChangeNothing(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var query = $"revision={Samples.Revision}&job=unit";

        var replies = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => server.ReportAsync(Samples.RawLog, query)));
        var eventsSoFar = await server.CountRowsAsync("events");
        var again = await server.ReportAsync(
            Samples.RawLog,
            $"revision={Samples.Revision[..12]}&job=unit&name=renamed.log");

        Assert.Single(replies.Append(again).Select(reply => reply.Text("job_guid")).Distinct());
        Assert.Equal(
            (1, eventsSoFar),
            (await server.TotalAsync($"{P}/failures"), await server.CountRowsAsync("events")));
    }

    [Theory]
    [BothSizes]
    public async Task OtherBytesAreAnotherRun(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var query = $"revision={Samples.Revision}&job=unit";
        await server.ReportAsync(Samples.RawLog, query);

        await server.ReportAsync(Samples.LogOf("home.js"), query);

        Assert.Equal(["success", "testfailed"], await server.ColumnAsync($"{P}/jobs", "result"));
    }

    [Theory]
    [BothSizes]
    public async Task ReportsWithOneGuidJoinOneJobWhichTakesTheWorstResult(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        const string query = "revision=abc&job=unit&guid=task/0";

        Assert.Equal("success", (await server.ReportAsync(Samples.LogOf("a", "b"), query)).Text("result"));
        await server.ReportAsync(Samples.LogOf("bad"), query);
        await server.ReportAsync(Samples.LogOf("a"), query);

        var job = (await server.GetAsync($"{P}/jobs/task%2F0")).Expect(200).Json;
        Assert.Equal(("testfailed", 4), (job.Text("result"), job.Number("tests")));
    }

    [Theory]
    [InlineData(Size.Embedded, true)]
    [InlineData(Size.Embedded, false)]
    [InlineData(Size.Scaled, true)]
    public async Task ARawLogAndItsErrorSummaryCountEachFailureOnce(Size size, bool isDigestFirst)
    {
        await using var server = await TestServer.StartAsync(size);
        string[] reports = isDigestFirst
            ? [Samples.ErrorSummary, Samples.RawLog]
            : [Samples.RawLog, Samples.ErrorSummary];

        foreach (var report in reports)
        {
            await server.ReportAsync(report, "revision=abc&job=unit&guid=g");
            Assert.Equal(["keeps the name"], await server.ColumnAsync($"{P}/failures", "subtest"));
        }

        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));
        Assert.Equal((3, 1, 1), (job.Number("tests"), job.Number("failed"), job.Number("failures")));
    }

    [Theory]
    [BothSizes]
    public async Task ANulInATestNameIsReplacedAndCanBeSearchedFor(Size size)
    {
        await using var server = await TestServer.StartAsync(size);

        await server.ReportAsync(Samples.LogOf("bad\0name"), "revision=abc&job=u%00nit&guid=g%00");

        var failure = Assert.Single(await server.ListAsync($"{P}/failures?test=bad%00name&message__contains=%00"));
        Assert.Equal(("bad\uFFFDname", "u\uFFFDnit"), (failure.Text("test"), failure.Text("job_name")));
    }

    [Theory]
    [BothSizes]
    public async Task AnUnreadableReportIsRefusedWithItsCauseAndStoresNoResult(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        const string cutOff = """<testsuite><testcase name="a"/><testcase name="b"><fail""";

        var reply = await server.PostAsync($"{P}/reports?revision=abc&job=unit&wait=true", cutOff);

        reply.ExpectProblem(422, "line 1");
        Assert.Empty(await server.ListAsync($"{P}/tests"));
        Assert.Equal([reply.Json.Text("detail")], await server.ColumnAsync($"{P}/logs?parse_status=failed", "error"));
        Assert.Equal(["exception"], await server.ColumnAsync($"{P}/jobs", "result"));
        (await server.PostAsync($"{P}/reports?revision=abc&job=unit&wait=true", "")).ExpectProblem(422, "empty");
        Assert.Equal(2, await server.StatusAsync("failed_logs"));
    }

    [Fact]
    public async Task ACutOffGzipKeepsWhatItHadAndIsFlagged()
    {
        await using var server = await TestServer.StartAsync();
        var gzip = Samples.Gzip(
            Samples.Utf8(Samples.LogOf(Enumerable.Range(0, 5000).Select(number => $"test{number}"))));

        var reply = await server.ReportAsync(gzip[..(gzip.Length / 2)]);

        Assert.InRange(reply.Number("tests"), 1, 4999);
        Assert.True(reply.Flag("broken"));
        Assert.Contains("gzip", reply.Text("warnings"));
    }

    [Theory]
    [InlineData("job=unit", "'revision' is required")]
    [InlineData("revision=abc", "'job' is required")]
    [InlineData("revision=abc&job=unit&pushed_at=yesterday", "'pushed_at' must be")]
    [InlineData("revision=abc&job=unit&platfrom=linux", "'platfrom' is not a parameter")]
    public async Task ABadParameterIsNamedAndNothingIsStored(string query, string detail)
    {
        await using var server = await TestServer.StartAsync();

        (await server.PostAsync($"{P}/reports?{query}", Samples.RawLog)).ExpectProblem(400, detail);

        await server.Storage.AssertNoFileIsStoredAsync();
    }

    [Theory]
    [BothSizes]
    public async Task ParsingALogAgainReplacesItsResults(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var logId = (await server.ReportAsync(Samples.RawLog)).Number("log_id");
        var before = Assert.Single(await server.ColumnAsync($"{P}/logs", "parsed_at"));

        (await server.PostAsync($"/api/v1/projects/other/logs/{logId}/reparse", null)).Expect(404);
        (await server.PostAsync($"{P}/logs/{logId}/reparse", null)).Expect(202);
        await server.SettleAsync();

        Assert.NotEqual(before, Assert.Single(await server.ColumnAsync($"{P}/logs", "parsed_at")));
        Assert.Equal((1, 1), (await server.TotalAsync($"{P}/failures"), await server.CountRowsAsync("packs")));
    }
}
