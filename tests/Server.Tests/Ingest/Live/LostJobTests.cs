namespace Logherd.Server.Tests;

public sealed class LostJobTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string P = TestClient.P;
    private const string Step = $"{P}/jobs/g/steps/build";

    [Theory]
    [BothSizes]
    public async Task OnlyAJobThatWasWatchedAndFellSilentIsLost(Size size)
    {
        var server = await shared.GetAsync(size, new TestClock(), LoseSomeJobsAsync, "lost-after=600");

        Assert.Equal(["g", "between"], await server.ColumnAsync($"{P}/jobs?lost_at__ge=2026-01-01&order=id", "guid"));
        Assert.Equal(["quiet", "unwatched"], await server.ColumnAsync($"{P}/jobs?state=running&order=id", "guid"));
    }

    [Theory]
    [BothSizes]
    public async Task ALostJobKeepsWhatItSent(Size size)
    {
        var server = await shared.GetAsync(size, new TestClock(), LoseSomeJobsAsync, "lost-after=600");

        Assert.Equal(
            ["one", "half", "[logherd] The job lost communication with the server."],
            await server.ColumnAsync($"{P}/logs/1/lines?from=2&count=3", "text"));
        Assert.NotNull((await server.GetAsync($"{P}/logs/1")).Json.Text("hash"));
    }

    [Theory]
    [BothSizes]
    public async Task ALostJobShowsOnItsPageAndInItsPushsHealth(Size size)
    {
        var server = await shared.GetAsync(size, new TestClock(), LoseSomeJobsAsync, "lost-after=600");

        Assert.Contains("went silent", (await server.GetAsync("/projects/app/jobs/g")).Text);
        var health = (await server.GetAsync($"{P}/pushes/abc/health")).Json.GetProperty("failures").EnumerateArray();
        Assert.Equal(["between", "ended", "g"], health.Select(failure => failure.Text("job_name")).Order());
    }

    [Theory]
    [BothSizes]
    public async Task ALostJobGoesOnWhenItIsHeardFromAgain(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock, "lost-after=600");
        await LoseSomeJobsAsync(server);

        await AppendAsync(server, "stdout", 8, " and half\n");
        Assert.Equal(("running", "unknown"), await StateAsync(server, "g"));
        Assert.Equal(["one", "half and half"], await server.ColumnAsync($"{P}/logs/1/lines?from=2", "text"));
        (await server.PostAsync($"{Step}/finish", null)).Expect(200);
        await SubmitAsync(server, "g", "\"result_from_reports\": true");
        await SubmitAsync(server, "between", "\"result\": \"success\"");
        await server.SettleAsync();

        Assert.Equal(["g", "between"], await server.ColumnAsync($"{P}/jobs?result=success&order=id", "guid"));
        Assert.All(await server.ColumnAsync($"{P}/jobs", "lost_at"), Assert.Null);
        Assert.Equal(
            ["one", "half and half", "[logherd] Step ended at 2026-03-01T12:16:40.000Z success"],
            await server.ColumnAsync($"{P}/logs/1/lines?from=2", "text"));
        Assert.Equal(0, await server.TotalAsync($"{P}/jobs/g/errors"));
    }

    private static async Task SubmitAsync(TestClient server, string guid, string fields)
    {
        var jobs = $$"""[{"revision": "abc", "job": {"job_guid": "{{guid}}", "name": "{{guid}}", {{fields}} } }]""";
        (await server.PostAsync($"{P}/jobs", jobs)).Expect(200);
    }

    private static async Task<JsonElement> AppendAsync(TestClient server, string stream, long offset, string text) =>
        (await server.PostAsync($"{Step}/output/{stream}?offset={offset}", text)).Expect(200).Json;

    private static async Task<(string?, string?)> StateAsync(TestClient server, string guid)
    {
        var job = (await server.GetAsync($"{P}/jobs/{guid}")).Expect(200).Json;
        return (job.Text("state"), job.Text("result"));
    }

    private static async Task LoseSomeJobsAsync(TestServer server)
    {
        foreach (var guid in new[] { "g", "quiet", "unwatched", "between", "ended" })
        {
            await SubmitAsync(server, guid, "\"state\": \"running\"");
        }

        await AppendAsync(server, "stdout", 0, "one\nhalf");
        (await server.SendAsync(HttpMethod.Put, $"{P}/jobs/quiet/steps/wait")).Expect(200);
        (await server.PostAsync($"{P}/jobs/between/steps/build/finish", null)).Expect(200);
        (await server.SendAsync(HttpMethod.Put, $"{P}/jobs/ended/steps/beside")).Expect(200);
        await SubmitAsync(server, "ended", "\"result_from_reports\": true");
        server.Clock.Now += TimeSpan.FromSeconds(500);
        (await server.PostAsync($"{P}/jobs/quiet/heartbeat", null)).Expect(200);
        server.Clock.Now += TimeSpan.FromSeconds(500);
        await Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/jobs?result=exception") == 3);
        await server.SettleAsync();
    }
}
