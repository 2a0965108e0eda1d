using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests.Triage;

public class QuarantineTests
{
    private const string Quarantines = $"{P}/quarantines";

    [Theory]
    [BothSizes]
    public async Task AQuarantineNeedsAnOwnerAReasonAndAnEndAndCanBeExtendedOrLifted(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);
        (await server.PostAsync(Quarantines, new { test = "a.js", owner = "web", reason = "Races" }))
            .ExpectProblem(400, "'ends_at'");
        (await server.PostAsync(Quarantines, new { test = "a.js", reason = "Races", ends_at = "2026-04-01" }))
            .ExpectProblem(400, "'owner'");
        (await server.PostAsync(Quarantines, Until("2026-02-01"))).ExpectProblem(400, "future");

        var id = (await server.PostAsync(Quarantines, Until("2026-03-02"))).Expect(201).Json.Number("id");
        Assert.Equal(id, (await server.PostAsync(Quarantines, Until("2026-03-03"))).Expect(200).Json.Number("id"));
        Assert.Equal(["2026-03-03T00:00:00Z"], await server.ColumnAsync($"{Quarantines}?active=true", "ends_at"));
        clock.Now = clock.Now.AddDays(2);
        Assert.Empty(await server.ListAsync($"{Quarantines}?active=true"));

        id = (await server.PostAsync(Quarantines, Until("2026-04-01"))).Expect(201).Json.Number("id");
        (await server.SendAsync(HttpMethod.Delete, $"/api/v1/projects/other/quarantines/{id}")).Expect(404);
        (await server.SendAsync(HttpMethod.Delete, $"{Quarantines}/{id}")).Expect(200);
        Assert.Equal(2, await server.TotalAsync($"{Quarantines}?active=false&limit=1"));
        Assert.Equal(
            ["added", "changed", "added", "changed"],
            await server.ColumnAsync($"{P}/triage_changes?order=id", "action"));
    }

    private static object Until(string end) => new { test = "a.js", owner = "web", reason = "Races", ends_at = end };
}
