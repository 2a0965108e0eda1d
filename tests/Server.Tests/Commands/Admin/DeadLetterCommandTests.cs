using Logherd.Ingest.Events;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class DeadLetterCommandTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Fact]
    public async Task StatusCountsDeadLetters()
    {
        var server = await shared.GetAsync(Size.Embedded, SetTwoMessagesAsideAsync);

        Assert.Contains("2 messages could not be understood", (await CommandRun.StartAsync(server, "status")).Output);
    }

    [Fact]
    public async Task ListGivesTheCause()
    {
        var server = await shared.GetAsync(Size.Embedded, SetTwoMessagesAsideAsync);

        Assert.Contains("An earlier release failed", (await RunAsync(server, "list")).Output);
    }

    [Fact]
    public async Task ShowPrintsTheBody()
    {
        var server = await shared.GetAsync(Size.Embedded, SetTwoMessagesAsideAsync);

        Assert.Equal("not JSON\n", (await RunAsync(server, "show", "1")).Output);
    }

    [Fact]
    public async Task DiscardNeedsToBeToldWhich()
    {
        var server = await shared.GetAsync(Size.Embedded, SetTwoMessagesAsideAsync);

        Assert.Equal(2, (await RunAsync(server, "discard")).ExitCode);
    }

    [Fact]
    public async Task ReplayStoresWhatIsNowUnderstood()
    {
        await using var server = await TestServer.StartAsync();
        await SetTwoMessagesAsideAsync(server);

        var replay = await RunAsync(server, "replay", "--all", "--json");

        Assert.Equal(1, replay.ExitCode);
        Assert.Equal(["1 False", "2 True"], replay.JsonLines.Select(line => line.Show("id", "replayed")));
        Assert.Equal(1, await server.TotalAsync($"{P}/jobs"));
    }

    [Fact]
    public async Task DiscardRemovesWhatReplayLeft()
    {
        await using var server = await TestServer.StartAsync();
        await SetTwoMessagesAsideAsync(server);
        await RunAsync(server, "replay", "--all", "--json");

        Assert.Equal("1: discarded.\n", (await RunAsync(server, "discard", "1")).Output);
        Assert.Equal(0, await server.StatusAsync("dead_letters"));
    }

    private static Task<CommandRun> RunAsync(TestServer server, params string[] arguments) =>
        CommandRun.StartAsync(server, ["dead-letters", .. arguments]);

    private static async Task SetTwoMessagesAsideAsync(TestServer server)
    {
        (await server.PostAsync("/api/v1/events", "not JSON")).Expect(400);
        var message = new IncomingMessage(
            IncomingMessage.FromHttp, JsonSerializer.SerializeToUtf8Bytes(new { payload = Samples.Build() }));
        await server.Service<EventIntake>().SetAsideAsync(message, "An earlier release failed on it.", default);
    }
}
