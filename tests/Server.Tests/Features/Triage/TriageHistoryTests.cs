using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>The history is stored data, so it must not follow the records of answers as those gain fields.</summary>
public class TriageHistoryTests
{
    [Theory]
    [BothSizes]
    public async Task AQuarantineIsKeptWithoutItsStateAndAuthor(Size size)
    {
        await using var server = await TestServer.StartAsync(size, new TestClock());
        var wanted = new { test = "a.js", owner = "web", reason = "Races", ends_at = "2026-04-01" };

        (await server.PostAsync($"{P}/quarantines", wanted)).Expect(201);

        Assert.Equal(
            """{"id":1,"test":"a.js","platform":null,"owner":"web","reason":"Races","ends_at":"2026-04-01T00:00:00Z"}""",
            await OnlyChangeAsync(server));
    }

    [Theory]
    [BothSizes]
    public async Task AKnownIssueIsKeptWithoutItsFixAndTrackerFields(Size size)
    {
        await using var server = await TestServer.StartAsync(size);

        (await server.PostAsync($"{P}/known_issues", new { bug = 7, summary = "Carts", test = "a.js" })).Expect(201);

        Assert.Equal(
            """{"id":1,"bug":"7","summary":"Carts","resolution":"","test":"a.js","message":null,"message_regex":null}""",
            await OnlyChangeAsync(server));
    }

    private static async Task<string> OnlyChangeAsync(TestServer server) =>
        Assert.Single(await server.ListAsync($"{P}/triage_changes")).GetProperty("after").GetRawText();
}
