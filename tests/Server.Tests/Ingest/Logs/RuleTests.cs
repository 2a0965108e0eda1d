using Logherd.Features.Logs;
using Logherd.Ingest.Logs;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class RuleTests
{
    private const string Log = "starting\nlicence server lic-2 said no\nwidget is old\ndone\n";
    private const string Rules = """[{"regex": "^licence .* no$", "context": 1, "explanation": "Run it again."}]""";

    [Theory]
    [BothSizes]
    public async Task RulesApplyToLaterLogsOfTheirProjectAndReparseBringsEarlierOnesUpToDate(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.ReportAsync(Log, "revision=aaa&job=before");
        await server.ReportAsync(Samples.RawLog, "revision=aaa&job=structured");
        Assert.Equal("""{"version":0,"rules":[]}""", (await server.GetAsync($"{P}/rules")).Text);

        var stored = (await server.SendAsync(HttpMethod.Put, $"{P}/rules", Rules)).Expect(200);
        var storedAgain = await server.SendAsync(HttpMethod.Put, $"{P}/rules", stored.Text);
        await server.ReportAsync(Log, "revision=bbb&job=after");
        await server.ReportAsync(Log, "revision=bbb&job=after", project: "other");

        Assert.Equal((1, stored.Text), (stored.Json.Number("version"), storedAgain.Text));
        var error = Assert.Single(await server.ListAsync($"{P}/errors"));
        Assert.Equal(
            ("after", 2, "Run it again."),
            (error.Text("job_name"), error.Number("line"), error.Text("explanation")));
        Assert.Empty(await server.ListAsync("/api/v1/projects/other/errors"));

        Assert.Equal(1, await ReparseAsync(server, "outdated=true"));
        Assert.Equal(["after", "before"], await server.ColumnAsync($"{P}/errors", "job_name"));
        Assert.Equal(0, await ReparseAsync(server, "outdated=true"));

        (await server.SendAsync(HttpMethod.Put, $"{P}/rules", "[]")).Expect(200);
        await server.Database.WriteAsync(
            session => session.ExecuteAsync("UPDATE logs SET parser_version = 0 WHERE format = 'mozlog'"),
            default);
        Assert.Equal(3, await ReparseAsync(server, "outdated=true"));
        Assert.Empty(await server.ListAsync($"{P}/errors"));
    }

    [Fact]
    public async Task ABadRuleIsNamedByIndexAndCauseAndChangesNothing()
    {
        await using var server = await TestServer.StartAsync();
        (await server.SendAsync(HttpMethod.Put, $"{P}/rules", Rules)).Expect(200);
        (string Rule, string Cause)[] faults =
        [
            ("""{"regex": "(a"}""", "is not valid"),
            ("""{"regex": "a(?=b)"}""", "without backtracking"),
            ("""{"contains": "a", "level": "fatal"}""", "error, warning, info or ignore"),
            ("""{"contains": "a", "context": 4294967297}""", "from 0 to 20"),
            ("""{"contain": "a"}""", "not a known field"),
            ("null", "must be an object"),
        ];

        foreach (var (rule, cause) in faults)
        {
            var reply = await server.SendAsync(HttpMethod.Put, $"{P}/rules", $$"""[{"contains": "fine"}, {{rule}}]""");
            reply.ExpectProblem(400, "rules[1]", cause);
        }

        (await server.SendAsync(HttpMethod.Put, $"{P}/rules", "{}")).ExpectProblem(400, "must be an array");
        (await server.SendAsync(HttpMethod.Put, $"{P}/rules", "[]", await server.CreateTokenAsync("app", "write")))
            .Expect(403);
        Assert.Equal(1, (await server.GetAsync($"{P}/rules")).Json.Number("version"));
    }

    [Theory]
    [BothSizes]
    public async Task ReparseTakesWhatWasChosenAndAnnouncesNothingOld(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.ReportAsync(Samples.RawLog, "revision=aaa111&job=unit&guid=one");
        await server.ReportAsync(Samples.LogOf("bad"), "revision=aaa111&job=unit&guid=two");
        await server.ReportAsync(Samples.RawLog, "revision=bbb222&job=unit");
        await server.ReportAsync(Samples.RawLog, "revision=bbb222&job=unit", project: "other");
        (await server.PostAsync($"{P}/reports?revision=bbb222&job=cut&wait=true", "<testsuite><testcase")).Expect(422);
        (await server.PostAsync($"{P}/notes", new { job_guid = "one", classification = "intermittent" })).Expect(201);
        (await server.PostAsync($"{P}/known_issues", new { bug = 5, summary = "login.js loses the name" })).Expect(201);
        var triage = await ReadTriageAsync();
        var events = await server.CountRowsAsync("events");
        var results = await server.ColumnAsync($"{P}/jobs", "result");

        Assert.Equal(4, await ReparseAsync(server, ""));
        Assert.Equal(2, await ReparseAsync(server, "revision=aaa"));
        Assert.Equal(1, await ReparseAsync(server, "job_guid=two"));
        Assert.Equal(1, await ReparseAsync(server, "failed=true"));
        Assert.Equal(0, await ReparseAsync(server, "failed=true&revision=aaa"));

        Assert.Equal((events, 3), (await server.CountRowsAsync("events"), await server.TotalAsync($"{P}/failures")));
        Assert.Equal(results, await server.ColumnAsync($"{P}/jobs", "result"));
        Assert.Equal(triage, await ReadTriageAsync());
        (await server.PostAsync($"{P}/reparse?revision=ccc", null)).ExpectProblem(404, "ccc");
        (await server.PostAsync($"{P}/reparse?revision=", null)).ExpectProblem(400, "revision");
        (await server.PostAsync($"{P}/reparse", new { revision = "aaa" })).ExpectProblem(400, "no body");
        (await server.PostAsync($"{P}/reparse", null, NoToken)).Expect(401);

        async Task<string> ReadTriageAsync() =>
            (await server.GetAsync($"{P}/notes")).Expect(200).Text
                + (await server.GetAsync($"{P}/known_issues")).Expect(200).Text;
    }

    [Theory]
    [BothSizes]
    public async Task ReparsedLogsAreQueuedInBatchesAndWaitBehindFreshOnes(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        var files = Enumerable.Range(0, Reparsing.BatchSize + 1)
            .ToDictionary(number => $"{number}.log", number => $"http://127.0.0.1/{number}");
        (await server.PostAsync("/api/v1/events", new { payload = Samples.Build(("blobber_files", files)) }))
            .Expect(202);
        await server.Database.WriteAsync(
            session => session.ExecuteAsync("UPDATE logs SET parse_status = 'failed'"),
            default);

        var receipt = (await server.PostAsync($"{P}/reparse", null)).Expect(202).Json;
        (await server.PostAsync($"{P}/reports?revision=aaa&job=unit&name=fresh", Log)).Expect(202);

        var queue = server.Service<LogQueue>();
        Assert.Equal(files.Count, receipt.Number("queued"));
        Assert.Equal("fresh", (await queue.TakeAsync(default))!.Name);
        Assert.True((await queue.TakeAsync(default))!.IsReparse);
    }

    private static async Task<long> ReparseAsync(TestServer server, string query)
    {
        var receipt = (await server.PostAsync($"{P}/reparse?{query}", null)).Expect(202).Json;
        await server.SettleAsync();
        return receipt.Number("queued");
    }
}
