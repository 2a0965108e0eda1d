using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class ClassificationTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task AClassificationIsSuggestedForTheSameSignatureEvenAfterAReparse(Size size)
    {
        var server = await shared.GetAsync(size, ClassifyTheFirstJobAsync);

        const string decision = "intermittent [42] A race first";
        Assert.Equal([decision, decision, ""], await DecisionsAsync(server, "later"));
    }

    [Theory]
    [BothSizes]
    public async Task AJobIsNotSuggestedItsOwnClassification(Size size)
    {
        var server = await shared.GetAsync(size, ClassifyTheFirstJobAsync);

        Assert.Equal(["", ""], await DecisionsAsync(server, "first"));
    }

    [Theory]
    [BothSizes]
    public async Task TheCommandPrintsEachKindOfSuggestion(Size size)
    {
        var server = await shared.GetAsync(size, ClassifyTheFirstJobAsync);

        var printed = (await CommandRun.StartAsync(server, "triage", "suggest", "later")).Output.ReplaceLineEndings(
            "\n");

        Assert.Contains("- admin said of job first: intermittent, bug 42, A race\n", printed);
        Assert.EndsWith("search.js  Timed out\n- known issue 2: Slow\n- similar to 1: search.js hangs\n", printed);
    }

    [Theory]
    [BothSizes]
    public async Task ARemovedNoteIsNoLongerSuggested(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await ClassifyTheFirstJobAsync(server);
        var noteId = Assert.Single(await server.ColumnAsync($"{P}/notes", "id"));

        (await server.SendAsync(HttpMethod.Delete, $"{P}/notes/{noteId}")).Expect(204);

        Assert.Equal("- [42] - first", (await DecisionsAsync(server, "later"))[0]);
    }

    [Theory]
    [BothSizes]
    public async Task AJobThatFailedOutsideItsTestsIsMatchedByItsCauseWithinItsProject(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        const string log =
            "cart.c:12:3: error: 'total' undeclared (first use in this function)\nmake: *** [all] Error 2\n";
        await server.ReportAsync(log, "revision=r1&job=build&guid=first");
        await server.ReportAsync(log.Replace(":12:", ":19:"), "revision=r2&job=build&guid=later");
        await server.ReportAsync(log, "revision=r2&job=build&guid=elsewhere", project: "other");

        (await server.PostAsync($"{P}/notes", new { job_guid = "first", classification = "fixed by commit" }))
            .Expect(201);

        Assert.Equal(["fixed by commit [] - first"], await DecisionsAsync(server, "later"));
        Assert.Equal([""], await DecisionsAsync(server, "elsewhere", "/api/v1/projects/other"));
    }

    private static Task<JsonElement> FailAsync(
        TestServer server, string guid, params (string Test, string Message)[] failures)
    {
        var cases = failures.Select(failure =>
            $"""<testcase name="{failure.Test}"><failure message="{failure.Message}"/></testcase>""");
        return server.ReportAsync(
            $"<testsuite>{string.Concat(cases)}</testsuite>", $"revision={guid}&job=unit&guid={guid}");
    }

    private static async Task<List<string>> DecisionsAsync(TestServer server, string guid, string project = P)
    {
        var answer = (await server.GetAsync($"{project}/jobs/{guid}/suggestions")).Expect(200).Json;
        var decisions = answer.GetProperty("suggestions").EnumerateArray()
            .Select(suggestion => suggestion.GetProperty("classifications").EnumerateArray())
            .Select(earlier => earlier.Select(one => one.Show("classification", "bugs", "note", "job_guid")));
        return [.. decisions.Select(texts => string.Concat(texts))];
    }

    private static async Task ClassifyTheFirstJobAsync(TestServer server)
    {
        await FailAsync(
            server, "first", ("cart.js", "Lost basket 0x7f12aa90 of the shopper"), ("login.js", "Timed out"));
        await FailAsync(
            server,
            "later",
            ("pay.js", "Lost basket 0x55e0bb18 of the shopper"),
            ("login.js", "Timed out"),
            ("search.js", "Timed out"));
        var note = new { job_guid = "first", classification = "intermittent", text = "A race" };
        (await server.PostAsync($"{P}/notes", note)).Expect(201);
        (await server.PostAsync($"{P}/bug_links", new { job_guid = "first", bug_id = 42 })).Expect(201);
        (await server.PostAsync($"{P}/known_issues", new { bug = 1, summary = "search.js hangs" })).Expect(201);
        (await server.PostAsync($"{P}/known_issues", new { bug = 2, summary = "Slow", test = "search.js" }))
            .Expect(201);
        foreach (var id in await server.ColumnAsync($"{P}/logs", "id"))
        {
            (await server.PostAsync($"{P}/logs/{id}/reparse", null)).Expect(202);
        }

        await server.SettleAsync();
    }
}
