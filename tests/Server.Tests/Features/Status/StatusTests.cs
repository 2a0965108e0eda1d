using Logherd.Ingest.Logs;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class StatusTests
{
    [Theory]
    [BothSizes]
    public async Task StatusSaysWhatWaitsWhereAndWhy(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var api = await TestServer.StartAsync(size, clock, "roles=api");
        await QueueLogsInEveryStateAsync(api);

        var status = await CommandRun.StartAsync(api, "status");

        Assert.Equal(1, status.ExitCode);
        string[] sentences =
        [
            "Problem: No worker is alive",
            "app: 2 logs waiting, 1 log being parsed, 1 log to be tried again, 1 log blocked. ",
            "The oldest that is pending came 20 minutes ago.",
            "app: 1 log to be tried again because: The host said 503.",
            "app: 1 log blocked because: Allow logs.invalid.",
            "other: 1 log waiting.",
        ];
        Assert.All(sentences, sentence => Assert.Contains(sentence, status.Output));
    }

    [Theory]
    [BothSizes]
    public async Task OnlyTheAdminOfAllProjectsSeesTheBacklog(Size size)
    {
        await using var api = await TestServer.StartAsync(size, "roles=api");

        (await api.GetAsync("/api/v1/backlog", await api.CreateTokenAsync("app", "admin"))).Expect(403);
    }

    [Theory]
    [BothSizes]
    public async Task StatusIsCleanOnceAWorkerHasCaughtUp(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var storage = await TestStorage.CreateAsync(size);
        await using (var api = await TestServer.StartAsync(storage, clock, "roles=api"))
        {
            await QueueLogsInEveryStateAsync(api);
        }

        clock.Now += TimeSpan.FromHours(2);
        await using var server = await TestServer.StartAsync(storage, clock);
        await server.SettleAsync();
        await Eventually.HoldsAsync(async () => (await CommandRun.StartAsync(server, "status")).ExitCode == 0);
        var afterwards = (await CommandRun.StartAsync(server, "status")).Output;
        Assert.Contains("No log is waiting.", afterwards);
        Assert.Single(afterwards.Split('\n'), line => line.StartsWith("Running: ", StringComparison.Ordinal));
    }

    [Theory]
    [BothSizes]
    public async Task NeitherALongStepNorAReaderThatWasSwitchedOffIsABacklog(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock, "roles=api,consumer");
        await server.SubmitAsync($"{P}/jobs", Envelopes.Job("build", "running"));
        (await server.PostAsync($"{P}/jobs/build/steps/compile/output/stdout?offset=0", "cc -c cart.c\n")).Expect(200);
        await server.ExecuteAsync(
            """
            INSERT INTO event_cursors (name, event_id, lease_ends_at) VALUES ('amqp', 0, 0), ('notifications', 0, 0);
            UPDATE events SET created_at = created_at - 3600000;
            UPDATE logs SET created_at = created_at - 3600000
            """);
        (await server.PostAsync($"{P}/jobs/build/steps/compile/finish", new { exit_code = 0 })).Expect(200);
        await Eventually.HoldsAsync(async () => await server.CountRowsAsync("processes") == 1);

        var backlog = (await server.GetAsync("/api/v1/backlog")).Expect(200).Json;

        Assert.Equal("1 0", backlog.GetProperty("projects")[0].Show("waiting", "oldest_seconds"));
        Assert.Equal("[]", backlog.Text("outbox"));
    }

    [Fact]
    public async Task StatusTellsOfABrokerThatIsAwayAndTheEventsThatWaitForIt()
    {
        var clock = MaintenanceSteps.NewClock();
        await using var broker = await TestBroker.ConnectAsync();
        using var link = new CuttableLink(TestServices.Amqp);
        link.Cut();
        await using var server = await TestServer.StartAsync(
            Size.Embedded, clock, [.. broker.Settings, $"amqp={link.Url}"]);
        await server.ReportAsync(Samples.RawLog);
        await server.ExecuteAsync("UPDATE events SET created_at = created_at - 600000");

        await Eventually.HoldsAsync(
            async () => (await CommandRun.StartAsync(server, "status")).Output.Contains("cannot reach the broker"));
        Assert.Matches(
            @"Problem: \d+ events yet to be sent to the broker, the oldest from 10 minutes ago",
            (await CommandRun.StartAsync(server, "status")).Output);

        link.Mend();
        await Eventually.HoldsAsync(async () => (await CommandRun.StartAsync(server, "status")).ExitCode == 0);
    }

    private static async Task QueueLogsInEveryStateAsync(TestServer api)
    {
        var (queue, outcomes) = (api.Service<LogQueue>(), api.Service<LogOutcomes>());
        for (var log = 0; log < 5; log++)
        {
            (await api.PostAsync($"{P}/reports?revision=abc&job=unit", Samples.LogOf($"test-{log}"))).Expect(202);
        }

        await queue.PostponeAsync(
            (await queue.TakeAsync(default))!, TimeSpan.FromHours(1), "The host said 503.", true, default);
        await outcomes.BlockAsync((await queue.TakeAsync(default))!, "logs.invalid", "Allow logs.invalid.", default);
        api.Clock.Now += TimeSpan.FromMinutes(20);
        await queue.TakeAsync(default);
        (await api.PostAsync("/api/v1/projects/other/reports?revision=abc&job=unit", Samples.RawLog)).Expect(202);
    }
}
