using static Logherd.Server.Tests.Envelopes;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class BugSuggestionTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private static readonly string[] Lines =
    [
        "12:00:01     INFO - TEST-UNEXPECTED-FAIL | shop/cart.js | got 2, expected 3",
        "12:00:02     INFO - PROCESS-CRASH | application crashed [@ paint_row] | shop/list.js",
        "12:00:03    ERROR - No space left on /builds",
    ];

    [Theory]
    [BothSizes]
    public async Task AParsedLogGetsSuggestionsFromIssuesAddedLater(Size size)
    {
        var server = await shared.GetAsync(size, SendSummariesThenIssuesAsync);

        var suggestions = await BlobAsync(server, "parsed");

        Assert.Equal(
            ["1 / ", " / 2", "3 / "],
            suggestions.EnumerateArray().Select(entry => KnownIssueTests.IdsOf(entry.GetProperty("bugs"))));
        Assert.Equal("TEST-UNEXPECTED-FAIL | shop/cart.js | got 2, expected 3", suggestions[0].Text("search"));
        Assert.Equal("""["cart.js"]""", suggestions[0].Text("search_terms"));
    }

    [Theory]
    [BothSizes]
    public async Task ASubmittedSummaryGetsTheSameSuggestionsAsAParsedLog(Size size)
    {
        var server = await shared.GetAsync(size, SendSummariesThenIssuesAsync);

        var suggestions = await BlobAsync(server, "parsed");

        Assert.Equal(suggestions.ToString(), (await BlobAsync(server, "lone")).ToString());
    }

    [Theory]
    [BothSizes]
    public async Task ASendersOwnSuggestionsStandAndAnOddSummaryGetsNone(Size size)
    {
        var server = await shared.GetAsync(size, SendSummariesThenIssuesAsync);

        Assert.Equal(
            ("[7]", "[]"), ((await BlobAsync(server, "both")).ToString(), (await BlobAsync(server, "odd")).ToString()));
    }

    [Theory]
    [BothSizes]
    public async Task NotesAndBugLinksGoIntoTheRecordOfChanges(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.SubmitAsync($"{T}/jobs/", Job("g1", "completed"));

        var note = await server.PostAsync(
            $"{P}/notes", new { job_guid = "g1", classification = "infra", text = "DNS" });
        var link = await server.PostAsync($"{P}/bug_links", new { job_guid = "g1", bug_id = 9 });
        (await server.SendAsync(HttpMethod.Delete, $"{P}/notes/{note.Json.Number("id")}")).Expect(204);
        (await server.SendAsync(HttpMethod.Delete, $"{P}/bug_links/{link.Json.Number("id")}")).Expect(204);

        string[] expected =
        [
            """added classification - {"classification":"infra","text":"DNS"}""",
            """added bug_link - {"bug_id":9}""",
            """removed classification {"classification":"infra","text":"DNS"} -""",
            """removed bug_link {"bug_id":9} -""",
        ];
        var changes = await server.ListAsync($"{P}/triage_changes?order=id&subject=g1&who=admin");
        Assert.Equal(expected, changes.Select(change => change.Show("action", "kind", "before", "after")));
    }

    private static async Task<JsonElement> BlobAsync(TestServer server, string guid)
    {
        var id = (await server.GetAsync($"{P}/jobs/{guid}")).Json.Number("id");
        var artifacts = await server.ResultsAsync($"{T}/artifact/?job_id={id}&name=Bug+suggestions&type=json");
        return Assert.Single(artifacts).GetProperty("blob");
    }

    private static async Task SendSummariesThenIssuesAsync(TestServer server)
    {
        await server.ReportAsync(string.Join('\n', Lines), "revision=r1&job=unit&guid=parsed");
        var errors = Lines.Select((line, linenumber) => new { line, linenumber });
        var summary = new { name = "text_log_summary", blob = new { step_data = new { all_errors = errors } } };
        var theirs = new { name = "Bug suggestions", blob = "[7]" };
        await server.SubmitAsync($"{T}/artifact/", new { job_guid = "lone", summary.name, summary.blob });
        await server.SubmitAsync(
            $"{T}/jobs/",
            Job("lone", "completed"),
            Job("both", "completed", ("artifacts", Items(summary, theirs))),
            Job("odd", "completed", ("artifacts", Items(new { summary.name, blob = new { step_data = 1 } }))));
        object[] issues =
        [
            new { bug = 1, summary = "Intermittent cart.js | wrong count" },
            new { bug = 2, summary = "Crash in paint_row", resolution = "FIXED" },
            new { bug = 3, summary = "Builders fill up", message = "No space left" },
        ];
        foreach (var issue in issues)
        {
            (await server.PostAsync($"{P}/known_issues", issue)).Expect(201);
        }
    }
}
