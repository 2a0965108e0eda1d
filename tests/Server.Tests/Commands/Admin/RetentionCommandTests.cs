using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class RetentionCommandTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Fact]
    public async Task ShowSaysThatAllIsKeptAtFirst()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAnOldLogAsync);

        Assert.Contains("logs: kept for ever", (await RunAsync(server, "show")).Output);
    }

    [Fact]
    public async Task ADryRunOfSetChangesNoRule()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAnOldLogAsync);

        Assert.Contains(
            "would now remove 1 log, 1 blob of",
            (await RunAsync(server, "set --logs 30d --grace-hours 0 --dry-run")).Output);
        Assert.Contains("would now remove nothing", (await RunAsync(server, "run --dry-run")).Output);
    }

    [Fact]
    public async Task SetTakesDaysPushesOrForever()
    {
        await using var server = await TestServer.StartAsync();
        await SendAnOldLogAsync(server);

        Assert.Contains(
            "for 9 days, and in any case for the last 5 pushes",
            (await RunAsync(server, "set --files 9days,5pushes")).Output);
        Assert.Contains(
            "files: kept for ever", (await RunAsync(server, "set --logs 30d --files forever --grace-hours 0")).Output);
    }

    [Fact]
    public async Task RunSaysWhatItRemoved()
    {
        await using var server = await TestServer.StartAsync();
        await SendAnOldLogAsync(server);
        await RunAsync(server, "set --logs 30d --grace-hours 0");

        Assert.StartsWith("Removed 1 log, 1 blob of", (await RunAsync(server, "run")).Output);
    }

    [Fact]
    public async Task AnUnclearRuleIsAUsageError()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAnOldLogAsync);
        string[] unclear = ["set", "set --logs 30", "set --logs 1m", "set --logs 1d,2d", "set --logs -1d"];

        await Assert.AllAsync(unclear, async line => Assert.Equal(2, (await RunAsync(server, line)).ExitCode));
        Assert.Contains("'logs.days' must be from 1", (await RunAsync(server, "set --logs 0d")).Error);
    }

    [Fact]
    public async Task AWriteTokenCannotSetRules()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAnOldLogAsync);
        var writer = await server.CreateTokenAsync("app", "write");

        Assert.Equal(4, (await RunAsync(server, $"set --logs 1d --token {writer}")).ExitCode);
    }

    [Fact]
    public async Task TheRouteNamesTheFieldAtFault()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAnOldLogAsync);

        (await server.SendAsync(HttpMethod.Patch, $"{P}/retention", new { log = new { pushes = 1 } }))
            .ExpectProblem(400, "'log'");
        (await server.SendAsync(HttpMethod.Patch, $"{P}/retention", new { logs = 30 }))
            .ExpectProblem(400, "'logs' must be an object");
    }

    private static Task<CommandRun> RunAsync(TestServer server, string line) =>
        CommandRun.StartAsync(server, ["retention", .. line.Split(' ')]);

    private static async Task SendAnOldLogAsync(TestServer server)
    {
        await server.SendJobAsync(1, await server.UploadAsync(("raw.log", Samples.Utf8(Samples.RawLog))));
    }
}
