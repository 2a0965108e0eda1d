using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class KnownIssueTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Issues = $"{P}/known_issues";
    private const string FirstIssue = $"{Issues}/1";

    private static readonly object[] Bugs =
    [
        new { id = 1, summary = "Intermittent cart.js | hangs", last_change_time = "2026-02-01T00:00:00Z" },
        new { id = 2, summary = "shop/cart.js is slow", resolution = "", last_change_time = "2025-11-30 00:00:00" },
        new { id = 3, summary = "cart.js", resolution = "FIXED" },
        new { id = 4, summary = "minicart.js hangs" },
    ];

    [Theory]
    [BothSizes]
    public async Task ARuleAppliesToPastFutureAndReparsedFailures(Size size)
    {
        var server = await shared.GetAsync(size, AddARuleAmongFailuresAsync);

        Assert.Equal(
            ["bad_cart_2.js", "bad_cart.js"],
            await server.ColumnAsync($"{FirstIssue}/failures?revision__ne=r3", "test"));
        Assert.Equal(["1"], await server.ColumnAsync($"{FirstIssue}/errors", "line"));
    }

    [Theory]
    [BothSizes]
    public async Task AChangedRuleAppliesToPastFailures(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await AddARuleAmongFailuresAsync(server);

        (await server.SendAsync(HttpMethod.Patch, FirstIssue, """{"test": null, "message": "login"}""")).Expect(200);
        Assert.Equal(["bad_login.js"], await server.ColumnAsync($"{FirstIssue}/failures", "test"));
    }

    [Theory]
    [BothSizes]
    public async Task AnIssueIsNotFoundThroughAnotherProject(Size size)
    {
        var server = await shared.GetAsync(size, AddARuleAmongFailuresAsync);

        (await server.GetAsync($"{FirstIssue}/failures".Replace("/app/", "/other/"))).Expect(404);
    }

    [Theory]
    [BothSizes]
    public async Task EachChangeIsRecordedOnce(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var token = await server.CreateTokenAsync("app", "write");
        var id = (await server.PostAsync(Issues, new { bug = 12, summary = "Slow" }, token))
            .Expect(201).Json.Number("id");
        (await server.PostAsync(Issues, new { bug = "#12", summary = "Slow" }, token)).Expect(200);
        (await server.PostAsync(Issues, new { bug = "APP-3", summary = "Other" })).Expect(201);
        (await server.SendAsync(HttpMethod.Patch, $"{Issues}/{id}", new { bug = "APP-3" })).Expect(409);
        (await server.SendAsync(HttpMethod.Patch, $"{Issues}/{id}", new { resolution = "FIXED" })).Expect(200);
        (await server.SendAsync(HttpMethod.Delete, $"{Issues}/{id}", null, token)).Expect(204);

        var changes = await server.ListAsync($"{P}/triage_changes?subject=12&order=id");
        Assert.Equal(
            ["write token added", "admin changed", "write token removed"],
            changes.Select(row => $"{row.Text("who")} {row.Text("action")}"));
        Assert.Equal(
            ("", "FIXED"),
            (changes[1].GetProperty("before").Text("resolution"), changes[1].GetProperty("after").Text("resolution")));
    }

    [Theory]
    [BothSizes]
    public async Task ABadIssueIsRefusedAndNotRecorded(Size size)
    {
        await using var server = await TestServer.StartAsync(size);

        (await server.PostAsync(Issues, new { bug = 12, summary = "Slow" })).Expect(201);

        (await server.PostAsync(Issues, new { bug = 1, summary = "x" }, NoToken)).Expect(401);
        (await server.PostAsync(Issues, new { bug = 1 })).ExpectProblem(400, "'summary' is required");
        (await server.PostAsync(Issues, new { bug = "ftp://bugs.example/1", summary = "x" }))
            .ExpectProblem(400, "'bug'");
        (await server.PostAsync(Issues, new { bug = 12, message_regex = "(" })).ExpectProblem(400, "'message_regex'");
        (await server.PostAsync(Issues, new { bug = 12, test = "*" })).ExpectProblem(400, "every test");
        Assert.Equal(["added"], await server.ColumnAsync($"{P}/triage_changes", "action"));
    }

    [Theory]
    [BothSizes]
    public async Task AnImportCountsWhatItChangedAndKeepsExistingRules(Size size)
    {
        await using var server = await TestServer.StartAsync(size, new TestClock());

        (await server.PostAsync(Issues, new { bug = 3, summary = "To be filled in", test = "cart.js" })).Expect(201);
        Assert.Equal(
            """{"added":3,"changed":1,"unchanged":0}""",
            (await server.PostAsync($"{Issues}/import", new { bugs = Bugs })).Text);
        Assert.Equal(
            """{"added":0,"changed":0,"unchanged":4}""", (await server.PostAsync($"{Issues}/import", Bugs)).Text);
        Assert.Equal(["cart.js"], await server.ColumnAsync($"{Issues}?bug=3", "test"));
    }

    [Theory]
    [BothSizes]
    public async Task AnImportNamesTheBugAtFault(Size size)
    {
        await using var server = await TestServer.StartAsync(size, new TestClock());

        (await server.PostAsync($"{Issues}/import", new { bugs = new[] { new { id = 9 } } }))
            .ExpectProblem(400, "bugs[0].summary");
    }

    [Theory]
    [BothSizes]
    public async Task BugsAreSearchedInTheProjectsThatTheCallerMayRead(Size size)
    {
        await using var server = await TestServer.StartAsync(size, new TestClock());

        (await server.PostAsync(Issues, new { bug = 3, summary = "To be filled in", test = "cart.js" })).Expect(201);
        (await server.PostAsync($"{Issues}/import", Bugs)).Expect(200);
        await server.MakePrivateAsync("secret");
        (await server.PostAsync("/api/v1/projects/secret/known_issues", new { bug = 5, summary = "cart.js" }))
            .Expect(201);

        Assert.Equal("1 / 3 2", await SearchAsync(server, "CART.js", NoToken));
        Assert.Equal("1 / 3 2", await SearchAsync(server, "cart.js", await server.CreateTokenAsync("app", "admin")));
        Assert.Equal(
            "5 1 / 3 2", await SearchAsync(server, "cart.js", await server.CreateTokenAsync("secret", "read")));
    }

    [Theory]
    [BothSizes]
    public async Task ABugSearchNeedsATerm(Size size)
    {
        await using var server = await TestServer.StartAsync(size, new TestClock());

        (await server.GetAsync("/api/bugscache/")).Expect(400);
    }

    [Fact]
    public async Task AStrayByteOrANoBreakSpaceLeavesASummaryWhole()
    {
        await using var server = await TestServer.StartAsync();
        byte[] list = [.. "[{\"id\": 1, \"summary\": \"Zo"u8, 0xEB, .. "\u00A0at the café\"}]"u8];

        (await server.PostAsync($"{Issues}/import", list)).Expect(200);

        Assert.Equal(["Zoë at the café"], await server.ColumnAsync(Issues, "summary"));
    }

    [Fact]
    public async Task EveryBugOfTheCorpusIsFoundByItsSummary()
    {
        var list = await File.ReadAllBytesAsync(Corpus.PathOf("collections/bug_list.json"));
        await using var server = await TestServer.StartAsync();

        Assert.Equal(15, (await server.PostAsync($"{Issues}/import", list)).Expect(200).Json.Number("added"));

        foreach (var bug in JsonElement.Parse(list).GetProperty("bugs").EnumerateArray())
        {
            Assert.Contains(bug.Text("id"), (await SearchAsync(server, bug.Text("summary")!, NoToken)).Split(' '));
        }
    }

    /// <summary>The ids of the open and recent bugs, a slash, and those of the others.</summary>
    public static string IdsOf(JsonElement bugs)
    {
        return $"{Ids("open_recent")} / {Ids("all_others")}";

        string Ids(string list) => string.Join(
            ' ', bugs.GetProperty(list).EnumerateArray().Select(bug => bug.Number("id")));
    }

    private static async Task<string> SearchAsync(TestServer server, string term, string token) =>
        IdsOf((await server.GetAsync($"/api/bugscache/?search={Uri.EscapeDataString(term)}", token)).Expect(200).Json);

    private static async Task AddARuleAmongFailuresAsync(TestServer server)
    {
        await server.ReportAsync(Samples.LogOf("bad_cart.js", "bad_login.js"), "revision=r1&job=unit");
        var issue = new
        {
            bug = "https://bugs.example/7",
            summary = "Carts break",
            test = "bad_cart*",
            message_regex = "bro+ke$",
        };

        (await server.PostAsync(Issues, issue)).Expect(201);
        await server.ReportAsync(Samples.LogOf("bad_cart_2.js"), "revision=r2&job=unit");
        await server.ReportAsync(
            "TEST-UNEXPECTED-FAIL | bad_cart_3.js | it broke\nmake: *** [all] Error 2\n", "revision=r3&job=unit");
        await server.ReportAsync(Samples.LogOf("bad_cart.js"), project: "other");
        foreach (var id in await server.ColumnAsync($"{P}/logs", "id"))
        {
            (await server.PostAsync($"{P}/logs/{id}/reparse", null)).Expect(202);
        }

        await server.SettleAsync();
    }
}
