using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>Which runs speak for which, in shapes that only some CI systems send.</summary>
public sealed class TestedCodeTests
{
    private const string OnMain = "job=unit&branch=main&default_branch=main&workflow=ci";

    private static readonly string First = Timeline.Revision(1);

    [Fact]
    public async Task AShardWithAnAttemptOfItsOwnIsNoRerunOfAnother()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "cart", "job=unit&run=5&attempt=101&shard=1/2&exit_code=2");
        await app.RunAsync(1, "home", "job=unit&run=5&attempt=102&shard=2/2&exit_code=0");

        Assert.Equal("failed", (await app.HealthAsync(1)).Text("outcome"));
    }

    [Theory]
    [InlineData("develop", "failed")]
    [InlineData("main", "passed")]
    public async Task ANewerMergeReplacesOnlyOneWithTheSameBranch(string secondTarget, string outcome)
    {
        await using var server = await TestServer.StartAsync();
        var app = await MergeTwiceAsync(server, secondTarget);

        Assert.Equal(outcome, (await app.HealthAsync(3)).Text("outcome"));
    }

    [Fact]
    public async Task TheGateOfAnOldMergeStillAnswersForIt()
    {
        await using var server = await TestServer.StartAsync();
        await MergeTwiceAsync(server, "main");

        var health = await server.GetAsync($"{P}/pushes/{Timeline.Revision(3)}/health?tested=merge-a");

        Assert.Equal("failed", health.Json.Text("outcome"));
    }

    [Theory]
    [InlineData("fork_point=p1-rev")]
    [InlineData("run=7")]
    public async Task ABranchThatSaysAnythingOfItsRunDoesNotInheritFromItself(string facts)
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "cart", "job=unit&branch=main");
        await app.RunAsync(2, "cart=wrong", $"job=unit&branch=topic&{facts}");
        await app.RunAsync(3, "cart=wrong", $"job=unit&branch=topic&{facts}");

        Assert.Equal("cart new", await app.VerdictsAsync(3));
    }

    [Fact]
    public async Task TheTipThatAPullRequestNamesDoesNotOverruleTheForkPoint()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "cart=wrong", OnMain);
        await app.RunAsync(2, "cart", OnMain);
        await app.RunAsync(3, "cart=wrong", $"job=unit&branch=topic&parents={First}&pull_request=7&base=p2-rev&workflow=ci");

        Assert.Equal("cart inherited", await app.VerdictsAsync(3));
    }

    [Fact]
    public async Task AWorkflowForChangesInheritsFromTheOneOfTheDefaultBranch()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "cart", "job=unit&branch=main&workflow=changes");
        await app.RunAsync(1, "cart", OnMain);
        await app.RunAsync(2, "cart", OnMain);
        await app.RunAsync(3, "cart=wrong", OnMain);
        await app.RunAsync(4, "cart=wrong", "job=unit&branch=topic&parents=p3-rev&workflow=changes");

        Assert.Equal("cart inherited", await app.VerdictsAsync(4));
    }

    [Fact]
    public async Task ABrokenMergeOfTheDefaultBranchElsewhereLeavesItsBadgeGreen()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "cart", OnMain);
        await app.RunAsync(1, "cart=wrong", $"{OnMain}&tested=merge-a&parents=release-tip,{First}");

        Assert.Contains(">passing<", (await server.GetAsync($"{P}/badge.svg")).Text);
    }

    [Theory]
    [InlineData(null, "did not run its step 'package'")]
    [InlineData(1, "'package' did not fail on the base")]
    [InlineData(0, null)]
    public async Task AStepBehindAnInheritedFailureHasToPass(int? exitCodeOfPackage, string? reason)
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await RunStepsAsync(app, 1, "cart", exitCodeOfPackage: 0);
        await RunStepsAsync(app, 2, "cart=wrong", exitCodeOfPackage: 0);
        await RunStepsAsync(app, 3, "cart=wrong", exitCodeOfPackage);
        await server.SettleAsync();

        var health = await app.HealthAsync(3);

        Assert.Equal(reason is null ? "passed" : "incomplete", health.Text("outcome"));
        Assert.Contains(reason ?? "[]", health.Text("reasons"));

        async Task RunStepsAsync(Timeline timeline, int push, string tests, int? exitCodeOfPackage)
        {
            await timeline.RunAsync(push, tests, $"{OnMain}&run={push}&guid=job-{push}");
            await FinishAsync(push, "test", tests.Contains('=') ? 1 : 0);
            if (exitCodeOfPackage is { } code)
            {
                await FinishAsync(push, "package", code);
            }
        }

        async Task FinishAsync(int push, string step, int exitCode) =>
            (await server.PostAsync($"{P}/jobs/job-{push}/steps/{step}/finish", new { exit_code = exitCode })).Expect(200);
    }

    /// <summary>Push 3 fails when it is merged with main, and then passes when it is merged with a later commit.</summary>
    private static async Task<Timeline> MergeTwiceAsync(TestServer server, string secondTarget)
    {
        const string change = "job=unit&branch=topic&workflow=ci";
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "cart", OnMain);
        await app.RunAsync(2, "cart", $"job=unit&branch={secondTarget}&workflow=ci");
        await app.RunAsync(3, "cart=wrong", $"{change}&run=100&tested=merge-a&parents=p1-rev,p3-rev");
        await app.RunAsync(3, "cart", $"{change}&run=101&tested=merge-b&parents=p2-rev,p3-rev");
        return app;
    }
}
