namespace Logherd.Server.Tests;

public class GateTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Fact]
    public async Task ANewFailureClosesTheGateWithItsEvidence()
    {
        var server = await shared.GetAsync(Size.Embedded, SendPushesAsync);

        var closed = await GateAsync(server, "p2-rev");

        Assert.Equal(1, closed.ExitCode);
        Assert.Contains("It passed on the previous push", closed.Output);
    }

    [Fact]
    public async Task APushThatPassesOpensTheGate()
    {
        var server = await shared.GetAsync(Size.Embedded, SendPushesAsync);

        Assert.Equal(0, (await GateAsync(server, "p1-rev")).ExitCode);
    }

    [Fact]
    public async Task AnInheritedFailureLeavesTheGateOpen()
    {
        var server = await shared.GetAsync(Size.Embedded, SendPushesAsync);

        Assert.Equal(0, (await GateAsync(server, "p3-rev")).ExitCode);
    }

    [Fact]
    public async Task AnUnreadableReportClosesTheGate()
    {
        var server = await shared.GetAsync(Size.Embedded, SendPushesAsync);

        Assert.Equal(1, (await GateAsync(server, "p4-rev")).ExitCode);
    }

    [Fact]
    public async Task ABlockedLogClosesTheGate()
    {
        var server = await shared.GetAsync(Size.Embedded, SendPushesAsync);

        Assert.Equal(1, (await GateAsync(server, Samples.Revision)).ExitCode);
    }

    [Fact]
    public async Task TheGateOfAnAbsentPushIsAnError()
    {
        var server = await shared.GetAsync(Size.Embedded, SendPushesAsync);

        Assert.Equal(4, (await GateAsync(server, "absent")).ExitCode);
    }

    [Fact]
    public async Task AQuarantineOpensTheGate()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await SendPushesAsync(server);

        var quarantine =
            new { test = "a", owner = "carts", reason = "being rewritten", ends_at = DateTimeOffset.UtcNow.AddDays(3) };
        (await server.PostAsync($"{app.Path}/quarantines", quarantine)).Expect(201);

        Assert.Equal(0, (await GateAsync(server, "p2-rev")).ExitCode);
    }

    [Theory]
    [BothSizes]
    public async Task AJobWithoutAResultKeepsTheGateClosedUntilItIsRunAgain(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a=no cart");
        string[] results = ["usercancel", "retry", "superseded", "failure", "skipped"];
        foreach (var result in results)
        {
            await SubmitAsync(server, 2, guid: result, name: result, result);
        }

        var cancelled = await GateAsync(server, 2);
        Assert.Equal(3, cancelled.ExitCode);
        Assert.Contains("no result from failure (failure) and 3 more", cancelled.Output);
        Assert.True((await app.HealthAsync(2)).Flag("blocks_gate"));
        foreach (var name in results)
        {
            await SubmitAsync(server, 2, guid: $"rerun-{name}", name, "success");
        }

        Assert.Equal(0, (await GateAsync(server, 2)).ExitCode);
    }

    [Theory]
    [BothSizes]
    public async Task AJobThatDiedAfterItsReportIsUnknown(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a=no cart");
        await SubmitAsync(server, 2, guid: "docs", name: "docs", "success");

        await SubmitAsync(server, 3, guid: "died", name: "unit", "exception");
        await app.RunAsync(3, "a=no cart", "job=unit&guid=died");

        Assert.Equal("a inherited, unit unknown", await app.VerdictsAsync(3));
    }

    [Theory]
    [BothSizes]
    public async Task AJobThatBailedOutIsUnknownWhateverResultItClaims(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a=no cart");

        await SubmitAsync(server, 4, guid: "bailed", name: "unit", "success");
        await app.SendAsync(4, "TAP version 13\n1..3\nok 1 - b\nBail out! no database\n", "job=unit&guid=bailed");

        Assert.Equal("unit unknown", await app.VerdictsAsync(4));
    }

    [Theory]
    [BothSizes]
    public async Task ARunningJobHoldsTheGateUnlessOnlyLogsAreAwaited(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a=no cart");
        await SubmitAsync(server, 5, guid: "gate", name: "gate", result: null);
        (await server.PostAsync($"{app.Path}/jobs/gate/steps/wait/output/stdout?offset=0", "waiting\n")).Expect(200);

        Assert.Equal(3, (await GateAsync(server, 5)).ExitCode);
        Assert.Equal(0, (await GateAsync(server, 5, "--logs-only")).ExitCode);
    }

    [Theory]
    [BothSizes]
    public async Task TheGateSaysWhatItWaitsFor(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a=no cart");
        await SubmitAsync(server, 5, guid: "gate", name: "gate", result: null);
        (await server.PostAsync($"{app.Path}/jobs/gate/steps/wait/output/stdout?offset=0", "waiting\n")).Expect(200);

        var waited = await CommandRun.StartAsync(server, "gate", Timeline.Revision(5), "--timeout", "1");

        Assert.StartsWith("logherd: Waiting up to 1 second for 1 unfinished job.", waited.Error);
    }

    [Fact]
    public async Task TheGateWaitsForLogsAndStaysClosedWhileTheyArePending()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);
        await using var server = await TestServer.StartAsync(storage, "roles=api");
        (await server.PostAsync($"{TestClient.P}/reports?revision=r1&job=unit", Samples.LogOf("a"))).Expect(202);

        Assert.True((await server.GetAsync($"{TestClient.P}/pushes/r1/health")).Json.Flag("pending"));
        Assert.Equal(
            3, (await CommandRun.StartAsync(server, "gate", "r1", "--project", "app", "--timeout", "0")).ExitCode);

        var waiting = CommandRun.StartAsync(server, "gate", "r1", "--project", "app", "--timeout", "60");
        await using var worker = await TestServer.StartAsync(storage, "roles=worker");
        Assert.Equal(0, (await waiting).ExitCode);
    }

    private static Task<CommandRun> GateAsync(TestServer server, string revision) =>
        CommandRun.StartAsync(server, "gate", revision, "--project", "app");

    private static async Task SendPushesAsync(TestServer server)
    {
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a");
        await app.RunAsync(2, "a=no cart");
        await app.RunAsync(3, "a=no cart");
        await app.RunAsync(4, "a");
        (await server.PostAsync($"{app.Path}/reports?revision=p4-rev&job=e2e&wait=true", "<testsuite><testcase"))
            .Expect(422);
        await server.EventAsync(Samples.Build(("status", 0), ("logurl", "http://127.0.0.1:1/log.txt")));
    }

    private static async Task SubmitAsync(TestServer server, int push, string guid, string name, string? result)
    {
        var job = new { job_guid = guid, name, state = result is null ? "running" : "completed", result };
        var envelope = new { revision = Timeline.Revision(push), pushed_at = Timeline.TimeOf(push), job };
        (await server.PostAsync($"{TestClient.P}/jobs", new[] { envelope })).Expect(200);
    }

    private static Task<CommandRun> GateAsync(TestServer server, int push, params string[] flags) =>
        CommandRun.StartAsync(
            server, ["gate", Timeline.Revision(push), "--project", "app", "--timeout", "0", .. flags]);
}
