using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class QuarantineTests
{
    private const string Quarantines = $"{P}/quarantines";

    [Theory]
    [BothSizes]
    public async Task AQuarantineNeedsAnOwnerAndAnEndInTheFuture(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);

        (await server.PostAsync(Quarantines, new { test = "a.js", owner = "web", reason = "Races" }))
            .ExpectProblem(400, "'ends_at'");
        (await server.PostAsync(Quarantines, new { test = "a.js", reason = "Races", ends_at = "2026-04-01" }))
            .ExpectProblem(400, "'owner'");
        (await server.PostAsync(Quarantines, Until("2026-02-01"))).ExpectProblem(400, "future");
    }

    [Theory]
    [BothSizes]
    public async Task AskingAgainExtendsAQuarantine(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);

        var id = (await server.PostAsync(Quarantines, Until("2026-03-02"))).Expect(201).Json.Number("id");
        Assert.Equal(id, (await server.PostAsync(Quarantines, Until("2026-03-03"))).Expect(200).Json.Number("id"));
        Assert.Equal(["2026-03-03T00:00:00Z"], await server.ColumnAsync($"{Quarantines}?active=true", "ends_at"));
    }

    [Theory]
    [BothSizes]
    public async Task AQuarantineEndsByItself(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);

        (await server.PostAsync(Quarantines, Until("2026-03-02"))).Expect(201);

        clock.Now = clock.Now.AddDays(2);
        Assert.Empty(await server.ListAsync($"{Quarantines}?active=true"));
    }

    [Theory]
    [BothSizes]
    public async Task ALiftedQuarantineStaysInTheRecord(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);
        var id = (await server.PostAsync(Quarantines, Until("2026-03-02"))).Expect(201).Json.Number("id");
        Assert.Equal(id, (await server.PostAsync(Quarantines, Until("2026-03-03"))).Expect(200).Json.Number("id"));
        clock.Now = clock.Now.AddDays(2);

        id = (await server.PostAsync(Quarantines, Until("2026-04-01"))).Expect(201).Json.Number("id");
        (await server.SendAsync(HttpMethod.Delete, $"/api/v1/projects/other/quarantines/{id}")).Expect(404);
        (await server.SendAsync(HttpMethod.Delete, $"{Quarantines}/{id}")).Expect(200);
        Assert.Equal(2, await server.TotalAsync($"{Quarantines}?active=false&limit=1"));
        Assert.Equal(
            ["added", "changed", "added", "changed"],
            await server.ColumnAsync($"{P}/triage_changes?order=id", "action"));
    }

    [Fact]
    public async Task AKnownIssueIsShownButExcusesNothing()
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock);
        await server.ReportAsync(Samples.LogOf("bad_cart.js"), "revision=r1&job=unit&platform=linux");

        (await server.PostAsync($"{P}/known_issues", new { bug = 7, summary = "Carts", test = "bad_*" })).Expect(201);
        Assert.Equal(1, await GateAsync(server));
        var finding = (await server.GetAsync($"{P}/pushes/r1/health")).Json.GetProperty("failures")[0];
        Assert.Equal("7", finding.GetProperty("known_issues")[0].Text("bug"));
    }

    [Fact]
    public async Task AQuarantineHoldsOnlyOnItsPlatform()
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock);
        await server.ReportAsync(Samples.LogOf("bad_cart.js"), "revision=r1&job=unit&platform=linux");

        await QuarantineAsync(server, "windows");
        Assert.Equal(1, await GateAsync(server));

        await QuarantineAsync(server, "linux");

        Assert.Equal(0, await GateAsync(server));
        var finding = (await server.GetAsync($"{P}/pushes/r1/health")).Json.GetProperty("failures")[0];
        Assert.Equal("shop", finding.GetProperty("quarantine").Text("owner"));
    }

    [Fact]
    public async Task TheGateClosesAgainWhenAQuarantineEnds()
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock);
        await server.ReportAsync(Samples.LogOf("bad_cart.js"), "revision=r1&job=unit&platform=linux");
        await QuarantineAsync(server, "linux");

        Assert.Equal(0, await GateAsync(server));

        clock.Now = clock.Now.AddDays(1);

        Assert.Equal(1, await GateAsync(server));
    }

    private static object Until(string end) => new { test = "a.js", owner = "web", reason = "Races", ends_at = end };

    private static async Task<int> GateAsync(TestServer server) =>
        (await CommandRun.StartAsync(server, "gate", "--revision", "r1")).ExitCode;

    private static async Task QuarantineAsync(TestServer server, string platform)
    {
        var quarantine = new
        {
            test = "bad_c*",
            platform,
            owner = "shop",
            reason = "Races",
            ends_at = "2026-03-02",
        };
        (await server.PostAsync(Quarantines, quarantine)).Expect(201);
    }
}
