using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class PerformanceRouteTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Performance = "/api/project/app/performance";

    [Theory]
    [BothSizes]
    public async Task SignaturesDescribeASuiteAndItsSubtest(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoRunsAsync);

        var signatures = await EntriesAsync(server, "signatures/?framework=1&platform=mac&platform=linux");
        var (suite, subtest) = (signatures[0], signatures[1]);
        var hash = suite.Text("signature_hash");

        Assert.Equal(
            (true, "ms", """["e10s"]"""),
            (suite.Flag("has_subtests"), suite.Text("measurement_unit"), suite.Text("extra_options")));
        Assert.False(suite.TryGetProperty("lower_is_better", out _));
        Assert.Equal(
            (hash, false, false),
            (subtest.Text("parent_signature"), subtest.Flag("lower_is_better"), subtest.Flag("should_alert")));
    }

    [Theory]
    [BothSizes]
    public async Task SignaturesCanBeFiltered(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoRunsAsync);
        var hash = (await FindSuiteAsync(server)).Text("signature_hash");

        Assert.Single(await EntriesAsync(server, "signatures/?framework=1&subtests=0"));
        Assert.Single(
            await EntriesAsync(server, $"signatures/?parent_signature={hash}&start_date=2023-11-01T00:00:00"));
        Assert.Empty(await EntriesAsync(server, "signatures/?interval=86400"));
    }

    [Theory]
    [BothSizes]
    public async Task DataIsFoundBySignatureOrJob(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoRunsAsync);
        var suite = await FindSuiteAsync(server);
        var hash = suite.Text("signature_hash");

        var data = (await server.GetAsync($"{Performance}/data/?signatures={hash}", NoToken))
            .Expect(200).Json.GetProperty(hash!);

        Assert.Equal(
            (2, "20.46", 1700000000), (data.GetArrayLength(), data[0].Text("value"), data[0].Number("push_timestamp")));
        Assert.Equal(
            1, Assert.Single(await EntriesAsync(server, $"data/?signature_id={suite.Number("id")}&no_retriggers=true"))
                .GetArrayLength());
        Assert.Equal(3, (await EntriesAsync(server, $"data/?job_id={data[0].Number("job_id")}")).Count);
    }

    [Theory]
    [BothSizes]
    public async Task DataNeedsOneClearSelection(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoRunsAsync);
        string[] refused = ["", "signatures=a&signature_id=1", "push_id=1&interval=1&end_date=2026-01-01", "job_id=x"];

        foreach (var query in refused)
        {
            (await server.GetAsync($"{Performance}/data/?{query}")).Expect(400);
        }
    }

    [Theory]
    [BothSizes]
    public async Task APrivateProjectServesNeitherAnothersDataNorStrangers(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoRunsAsync);
        var suite = await FindSuiteAsync(server);

        Assert.Equal(
            "{}",
            (await server.GetAsync($"/api/project/other/performance/data/?signature_id={suite.Number("id")}")).Text);
        (await server.GetAsync("/api/project/other/performance/signatures/", NoToken)).Expect(404);
    }

    private static async Task<List<JsonElement>> EntriesAsync(TestServer server, string path)
    {
        var reply = (await server.GetAsync($"{Performance}/{path}")).Expect(200);
        return [.. reply.Json.EnumerateObject().Select(entry => entry.Value)];
    }

    private static async Task SendTwoRunsAsync(TestServer server)
    {
        await server.ReportAsync(
            SeriesTests.Log, "revision=abc123&job=bench&guid=g1&platform=linux&pushed_at=1700000000");
        await server.ReportAsync(SeriesTests.Log, "revision=abc123&job=bench&guid=g2&platform=linux");
        await server.MakePrivateAsync("other");
    }

    private static async Task<JsonElement> FindSuiteAsync(TestServer server)
    {
        var signatures = await EntriesAsync(server, "signatures/?framework=1&platform=mac&platform=linux");
        return signatures[0];
    }
}
