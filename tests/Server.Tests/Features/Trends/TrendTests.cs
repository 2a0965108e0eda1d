namespace Logherd.Server.Tests;

public class TrendTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task FlakyTestsAreListedWithTheirRatesAndMessages(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(["shaky 5 16", "retried 1 17"], await app.RowsAsync("flaky", "test", "flakes", "runs"));
        Assert.Equal(["locked after <n>"], await app.RowsAsync("flaky?rate__gt=0.3", "message"));
    }

    [Theory]
    [BothSizes]
    public async Task ClustersShowTheirTrend(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(["locked after <n> 5 steady", "no cart 5 gone", "no user 2 new"], await app.RowsAsync(
            "clusters?order=text", "text", "count", "trend"));
    }

    [Theory]
    [BothSizes]
    public async Task TheSlowestTestComesFirst(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(["slow 3000"], await app.RowsAsync("slowest?limit=1", "test", "median_ms"));
    }

    [Theory]
    [BothSizes]
    public async Task ASlowdownNamesThePushWhereItBegan(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(
            ["slow 1000 3000 p9-rev"], await app.RowsAsync("slowdowns", "test", "before_ms", "after_ms", "since"));
    }

    [Theory]
    [BothSizes]
    public async Task AHistoryEndsAtThePushThatIsAskedFor(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(
            ["p15-rev failed no user", "p14-rev skipped", "p13-rev skipped", "p12-rev passed"],
            await app.RowsAsync("history?test=late&until=p15-rev&pushes=4", "revision", "outcome", "message"));
    }

    [Theory]
    [BothSizes]
    public async Task ACulpritRangeSpansThePushesThatSkippedTheTest(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(
            ["""p12-rev p15-rev p13-rev ["dev13","dev14","dev15"]"""],
            await app.RowsAsync(
                "pushes/p16-rev/culprits?may_be_flake=false", "last_good", "first_bad", "next_to_run", "authors"));
    }

    [Theory]
    [BothSizes]
    public async Task AComputedListCanBeExported(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        var app = new Timeline(server, "app");

        Assert.StartsWith("test,flakes\r\nshaky,5", (await server.GetAsync(
            $"{app.Path}/flaky?format=csv&field=test,flakes")).Text.TrimStart('\uFEFF'));
    }

    [Theory]
    [BothSizes]
    public async Task AnAbsentTestHasNoHistory(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        var app = new Timeline(server, "app");

        (await server.GetAsync($"{app.Path}/history?test=absent")).ExpectProblem(404, "absent");
    }

    [Theory]
    [BothSizes]
    public async Task AWindowOfNoPushesIsRefused(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        var app = new Timeline(server, "app");

        (await server.GetAsync($"{app.Path}/flaky?pushes=0")).ExpectProblem(400, "pushes");
    }

    [Theory]
    [BothSizes]
    public async Task EachCommandPrintsItsList(Size size)
    {
        var server = await shared.GetAsync(size, SendSixteenPushesAsync);
        string[][] commands =
            [["flaky"], ["clusters"], ["slowest"], ["slowdowns"], ["history", "late"], ["culprits", "p16"],
                ["compare", "p9"], ["health", "p16"]];

        foreach (var command in commands)
        {
            var run = await CommandRun.StartAsync(server, [.. command, "--project", "app"]);
            Assert.True(run is { ExitCode: 0, Output.Length: > 0 }, $"{command[0]}: {run.Error}");
        }
    }

    [Theory]
    [BothSizes]
    public async Task PushesAndJobsAreComparedTestByTest(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoPushesAsync);
        var app = new Timeline(server, "app");

        string[] expected = ["newly_failing broke", "fixed mended", "added fresh", "gone dropped", "slower slow"];
        Assert.Equal(expected, await app.RowsAsync("pushes/p2-rev/compare", "change", "test"));
        Assert.Equal(expected, await app.RowsAsync("jobs/two/compare?with=one", "change", "test"));
        Assert.Equal(["broke"], await app.RowsAsync("pushes/p1-rev/compare?with=p2-rev&change=fixed", "test"));
    }

    [Theory]
    [BothSizes]
    public async Task AFirstPushNeedsAnotherToBeComparedWith(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoPushesAsync);
        var app = new Timeline(server, "app");

        (await server.GetAsync($"{app.Path}/pushes/p1-rev/compare")).ExpectProblem(400, "with");
    }

    [Theory]
    [BothSizes]
    public async Task AJobWhoseResultsAreNotInMakesNoTestGoneOrAdded(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await SendTwoPushesAsync(server);

        var job = new { job_guid = "three", name = "unit", state = "running" };
        (await server.PostAsync($"{app.Path}/jobs", new[] { new { revision = "p3-rev", job } })).Expect(200);
        Assert.Empty(await app.RowsAsync("pushes/p3-rev/compare", "change", "test"));

        var blockedLog = new { name = "results.xml", url = "http://127.0.0.1:1/results.xml" };
        var ended = new { job_guid = "three", result = "success", log_references = new[] { blockedLog } };
        (await server.PostAsync($"{app.Path}/jobs", new[] { new { revision = "p3-rev", job = ended } })).Expect(200);
        Assert.Empty(await app.RowsAsync("pushes/p3-rev/compare", "change", "test"));
        Assert.Empty(await app.RowsAsync("pushes/p2-rev/compare?with=p3-rev&change=added", "test"));
    }

    [Fact]
    public async Task ANetworkOutageMakesNoTestFlaky()
    {
        const string down = "Could not resolve host: mirror.test";
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");

        await app.RunAsync(1, $"a={down}, b={down}, c={down}, alone");
        await app.RunAsync(1, "a, b, c, alone");
        await app.RunAsync(2, $"a, b, c, alone~{down}");

        Assert.Equal(["alone"], await app.RowsAsync("flaky", "test"));
    }

    [Theory]
    [BothSizes]
    public async Task ARerunReplacesTheSignaturesOfAnotherVersion(Size size)
    {
        const string age = """
            UPDATE failures SET signature = '0000000000000001';
            UPDATE logs SET signature = '0000000000000002' WHERE signature IS NOT NULL;
            DELETE FROM signatures
            """;
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a=got 3 rows, b=got 4 rows");
        await app.SendAsync(1, "src/cart.c:1:3: error: no basket\nmake: *** [all] Error 2\n", "job=build");
        var before = await app.RowsAsync("clusters", "signature", "text", "count", "first_seen_at");
        await server.Database.WriteAsync(session => session.ExecuteAsync(age), default);

        var run = await CommandRun.StartAsync(server, "signatures", "rerun", "--project", "app", "--json");

        Assert.Equal(3, run.JsonLines[0].Number("changed"));
        Assert.Equal(2, before.Count);
        Assert.Equal(before, await app.RowsAsync("clusters", "signature", "text", "count", "first_seen_at"));
    }

    private static async Task SendSixteenPushesAsync(TestServer server)
    {
        var app = new Timeline(server, "app");
        foreach (var push in Enumerable.Range(1, 16).Reverse())
        {
            var shaky = push % 3 == 0 ? $"shaky=locked after {push}0 ms" : "shaky";
            var mended = push is >= 2 and <= 6 ? "mended=no cart" : "mended";
            var late = push switch { < 13 => "late", < 15 => "late-", _ => "late=no user" };
            var retried = push == 4 ? "retried~socket shut" : "retried";
            await app.RunAsync(
                push, $"{shaky}, {mended}, {late}, {retried}, slow@{(push > 8 ? 3 : 1)}", $"job=unit&author=dev{push}");
        }
    }

    private static async Task SendTwoPushesAsync(TestServer server)
    {
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "same, broke, mended=no cart, dropped, slow@1", "job=unit&guid=one");
        await app.RunAsync(2, "same, broke=no user, mended, fresh, slow@2", "job=unit&guid=two");
    }
}
