using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>The outcome as senders that use the routes directly meet it.</summary>
public sealed class OutcomeRouteTests
{
    [Theory]
    [BothSizes]
    public async Task AMissingShardIsIncompleteEverywhere(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var timeline = new Timeline(server, "app");
        await timeline.RunAsync(1, "cart=wrong, home", "job=unit&branch=main&shard=1/2");
        await timeline.RunAsync(2, "cart=wrong, home", "job=unit&branch=main&shard=1/2");

        Assert.Equal("incomplete", (await timeline.HealthAsync(2)).Text("outcome"));
        Assert.Equal(["incomplete", "failed"], await server.ColumnAsync($"{P}/pushes", "outcome"));
        Assert.Equal("incomplete", (await server.GetAsync($"{P}/pushes/{Timeline.Revision(2)}")).Json.Text("outcome"));
        Assert.Contains(">incomplete<", (await server.GetAsync($"{P}/badge.svg")).Text);
        Assert.Contains("Shard 2/2 of unit has not reported.", (await server.GetAsync($"{P}/failures.atom")).Text);
    }

    [Fact]
    public async Task AnExportHasTheOutcomeOnlyWhenItIsAskedFor()
    {
        await using var server = await TestServer.StartAsync();
        await new Timeline(server, "app").RunAsync(1, "home");

        Assert.DoesNotContain("outcome", (await server.GetAsync($"{P}/pushes?format=csv")).Text);
        Assert.EndsWith("outcome\r\npassed\r\n", (await server.GetAsync($"{P}/pushes?format=csv&field=outcome")).Text);
    }

    [Fact]
    public async Task PushesCanBeFilteredByTheirOutcome()
    {
        await using var server = await TestServer.StartAsync();
        var timeline = new Timeline(server, "app");
        await timeline.RunAsync(1, "home");
        await timeline.RunAsync(2, "home=wrong");

        Assert.Equal([Timeline.Revision(2)], await server.ColumnAsync($"{P}/pushes?outcome=failed", "revision"));
    }

    [Fact]
    public async Task AFilterOnTheOutcomeOfTooManyPushesIsRefused()
    {
        await using var server = await TestServer.StartAsync();
        var pushes = Enumerable.Range(1, 1001).Select(push => new { revision = Timeline.Revision(push) });
        (await server.PostAsync("/api/project/app/resultset/", pushes)).Expect(200);

        (await server.GetAsync($"{P}/pushes?outcome=failed"))
            .ExpectProblem(400, "'outcome' can filter or sort at most 1000");
    }

    [Theory]
    [BothSizes]
    public async Task AJobKeepsWhatItsSenderSaidOfItsRun(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await new Timeline(server, "app").RunAsync(
            1,
            "home",
            "job=unit&tested=ABCDEF012&parents=aaaaaaa,bbbbbbb&workflow=ci&run=7&attempt=2&config=py3&shard=2/5&exit_code=0"
            + "&default_branch=trunk");

        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));

        string[] fields = ["tested", "parents", "workflow", "run", "attempt", "config", "shard", "exit_code"];
        Assert.Equal(["abcdef012", """["aaaaaaa","bbbbbbb"]""", "ci", "7", "2", "py3", "2/5", "0"],
            fields.Select(name => job.Text(name)));
        Assert.Equal("trunk", (await server.GetAsync(P)).Json.Text("default_branch"));
    }

    [Theory]
    [InlineData("shard=0/2", "'shard' must be I/N")]
    [InlineData("shard=3/2", "'shard' must be I/N")]
    [InlineData("attempt=0", "'attempt' must be a whole number from 1")]
    [InlineData("parents=a%22b", "'parents' must be commit ids")]
    [InlineData("exit_code=failed", "'exit_code' must be a whole number")]
    [InlineData("worflow=ci", "'worflow' is not a parameter")]
    public async Task ABadFactOfARunIsRefusedByName(string parameter, string detail)
    {
        await using var server = await TestServer.StartAsync();

        (await server.PostAsync($"{P}/reports?revision=r1&job=unit&{parameter}", Samples.RawLog))
            .ExpectProblem(400, detail);
    }

    [Fact]
    public async Task TwoLegsThatSendTheSameBytesAreTwoJobs()
    {
        await using var server = await TestServer.StartAsync();

        foreach (var leg in new[] { "a", "b", "b" })
        {
            await server.ReportAsync(Samples.LogOf("home"), $"revision=r1&job=unit&config={leg}");
        }

        Assert.Equal(["b", "a"], await server.ColumnAsync($"{P}/jobs", "config"));
    }

    [Fact]
    public async Task AFailedCommandWithACleanReportClosesTheGate()
    {
        await using var server = await TestServer.StartAsync();
        var timeline = new Timeline(server, "app");
        await timeline.RunAsync(1, "home", "job=unit&exit_code=0");
        await timeline.RunAsync(2, "home", "job=unit&exit_code=2");

        Assert.Equal("failed", (await timeline.HealthAsync(2)).Text("outcome"));
    }

    [Theory]
    [BothSizes]
    public async Task ADeletedTestIsListedAndBlocksNothing(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var timeline = new Timeline(server, "app");
        await timeline.RunAsync(1, "cart, home, login");
        await timeline.RunAsync(2, "cart, login-");

        var health = await timeline.HealthAsync(2);

        Assert.Equal("passed", health.Text("outcome"));
        Assert.Equal(
            """["home","login"]""", Assert.Single(health.GetProperty("tests_not_run").EnumerateArray()).Text("tests"));
    }

    [Fact]
    public async Task ATestThatWasDeletedWhileTheJobWasRedIsNotExpected()
    {
        await using var server = await TestServer.StartAsync();
        var timeline = new Timeline(server, "app");
        await timeline.RunAsync(1, "cart, home, login");
        await timeline.RunAsync(2, "cart=wrong, home, login");
        await timeline.RunAsync(3, "cart=wrong, login");
        await timeline.RunAsync(4, "cart=wrong, login");

        Assert.Equal("passed", (await timeline.HealthAsync(4)).Text("outcome"));
    }

    [Fact]
    public async Task TestsThatWentMissingAsTheJobTurnedRedAreStillExpected()
    {
        await using var server = await TestServer.StartAsync();
        var timeline = new Timeline(server, "app");
        await timeline.RunAsync(1, "cart, home, login");
        await timeline.RunAsync(2, "cart=wrong");
        await timeline.RunAsync(3, "cart=wrong");

        var reason = Assert.Single((await timeline.HealthAsync(3)).GetProperty("reasons").EnumerateArray());

        Assert.Equal(
            "The job unit failed and did not run 2 tests that it ran before, such as home.", reason.Text("text"));
    }

    [Theory]
    [BothSizes]
    public async Task AnOverrideIsRecordedWithWhoAndWhy(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await new Timeline(server, "app").RunAsync(1, "cart=wrong");

        var health = (await OverrideAsync(server, "The sandbox is down")).Expect(200).Json;

        var recorded = Assert.Single(health.GetProperty("overrides").EnumerateArray());
        Assert.Equal(("overridden", false), (health.Text("outcome"), health.Flag("blocks_gate")));
        Assert.Equal(("admin", "The sandbox is down"), (recorded.Text("who"), recorded.Text("reason")));
    }

    [Fact]
    public async Task APlainGateMakesNoProject()
    {
        await using var server = await TestServer.StartAsync();

        var gate = await CommandRun.StartAsync(server, "gate", "r1", "--project", "misspelt");

        Assert.Equal((4, 0), (gate.ExitCode, await server.CountRowsAsync("projects")));
    }

    [Fact]
    public async Task AnOverrideNeedsAReason()
    {
        await using var server = await TestServer.StartAsync();
        await new Timeline(server, "app").RunAsync(1, "cart=wrong");

        (await OverrideAsync(server, " ")).ExpectProblem(400, "'reason' is required");
    }

    [Fact]
    public async Task AnOpenGateCannotBeOverriddenInAdvance()
    {
        await using var server = await TestServer.StartAsync();
        await new Timeline(server, "app").RunAsync(1, "cart");

        (await OverrideAsync(server, "Just in case")).ExpectProblem(409, "nothing to override");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task AnEntryOfAQueueLandsWithTheOneBehindItInEitherOrder(bool isEntryFirst)
    {
        await using var server = await TestServer.StartAsync();
        string[] reports =
        [
            "revision=bbbbbbbb&parents=aaaaaaaa&branch=gh-readonly-queue/trunk/pr-1-aaaaaaaa&base=aaaaaaaa",
            "revision=cccccccc&parents=bbbbbbbb&branch=trunk",
        ];

        foreach (var report in isEntryFirst ? reports : reports.Reverse())
        {
            await server.ReportAsync(Samples.LogOf("home"), $"{report}&job=unit&default_branch=trunk");
        }

        Assert.Equal(["trunk", "trunk"], await server.ColumnAsync($"{P}/pushes", "branch"));
    }

    [Fact]
    public async Task ARerunOfOneUnnamedLegAsksForAllOfThem()
    {
        await using var server = await TestServer.StartAsync();
        var timeline = new Timeline(server, "app");
        await timeline.RunAsync(1, "cart=wrong", "job=unit&run=7&attempt=1&guid=a");
        await timeline.RunAsync(1, "cart", "job=unit&run=7&attempt=1&guid=b");
        await timeline.RunAsync(1, "cart", "job=unit&run=7&attempt=2&guid=c");
        var gate = """{"need": ["unit=failure"], "run": "7", "attempt": 2}""";
        (await server.SendAsync(HttpMethod.Put, $"{P}/pushes/{Timeline.Revision(1)}/expectations", gate)).Expect(204);

        var reasons = (await timeline.HealthAsync(1)).GetProperty("reasons").EnumerateArray();

        var reason = Assert.Single(reasons, reason => reason.Text("kind") == "missing_job");
        Assert.Equal("Run all of its legs again, or give each its own --config.", reason.Text("remedy"));
    }

    private static Task<Reply> OverrideAsync(TestServer server, string reason) =>
        server.PostAsync($"{P}/pushes/{Timeline.Revision(1)}/override", new { reason });
}
