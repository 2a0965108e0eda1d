namespace Logherd.Server.Tests;

public class FailedJobTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string BrokenBuild =
        "compiling\nsrc/cart.c:12:3: error: unknown type name 'basket'\nmake: *** [all] Error 2\n";

    [Theory]
    [BothSizes]
    public async Task AJobThatFailsOutsideItsTestsIsJudgedByItsCauseLine(Size size)
    {
        var server = await shared.GetAsync(size, SendBrokenBuildsAsync);
        var app = new Timeline(server, "app");

        Assert.Equal("build new", await app.VerdictsAsync(2));
        Assert.Equal("build inherited", await app.VerdictsAsync(3));
        Assert.Contains("basket", (await app.HealthAsync(3)).GetProperty("failures")[0].Text("message"));
    }

    [Theory]
    [BothSizes]
    public async Task BrokenBuildsAreClusteredByTheirCauseLine(Size size)
    {
        var server = await shared.GetAsync(size, SendBrokenBuildsAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(
            ["2 0 p3-rev"], await app.RowsAsync("clusters?text__contains=basket", "count", "tests", "last_revision"));
    }

    [Theory]
    [BothSizes]
    public async Task ABrokenBuildHasACulpritRange(Size size)
    {
        var server = await shared.GetAsync(size, SendBrokenBuildsAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(["p1-rev p2-rev"], await app.RowsAsync("pushes/p3-rev/culprits", "last_good", "first_bad"));
    }

    [Theory]
    [BothSizes]
    public async Task ABrokenShardIsFlakyOnlyOnceAnExtraRunPasses(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var shards = new Timeline(server, "shards");
        await shards.SendAsync(1, "compiling carts\n", "job=build");
        await shards.SendAsync(1, "compiling users\n", "job=build");
        await shards.SendAsync(2, BrokenBuild, "job=build");
        await shards.SendAsync(2, "compiling users\n", "job=build");
        Assert.Equal("build new", await shards.VerdictsAsync(2));
        await shards.SendAsync(2, "compiling carts\n", "job=build");
        Assert.Equal("build flaky", await shards.VerdictsAsync(2));
    }

    [Theory]
    [BothSizes]
    public async Task AJobThatFailsWithoutALogBlocksTheGate(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");

        await server.EventAsync(Samples.Build(("status", 2)));
        var silent =
            (await server.GetAsync($"{app.Path}/pushes/{Samples.Revision}/health")).Json.GetProperty("failures")[0];

        Assert.Equal(("job", "busted", true), (silent.Text("kind"), silent.Text("status"), silent.Flag("blocks_gate")));
    }

    private static async Task SendBrokenBuildsAsync(TestServer server)
    {
        var app = new Timeline(server, "app");
        await app.SendAsync(1, "compiling\ndone\n", "job=build");
        await app.SendAsync(2, BrokenBuild, "job=build");
        await app.RunAsync(2, "lint", "job=build");
        await app.SendAsync(3, BrokenBuild.Replace("12:3", "40:9"), "job=build");
    }
}
