using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class RuleTests
{
    private const string Log = "starting\nlicence server lic-2 said no\nwidget is old\ndone\n";
    private const string Rules = """[{"regex": "^licence .* no$", "context": 1, "explanation": "Run it again."}]""";

    [Theory]
    [BothSizes]
    public async Task AProjectStartsWithNoRules(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.ReportAsync(Log, "revision=aaa&job=before");

        Assert.Equal("""{"version":0,"rules":[]}""", (await server.GetAsync($"{P}/rules")).Text);
    }

    [Theory]
    [BothSizes]
    public async Task StoringTheSameRulesAgainKeepsTheirVersion(Size size)
    {
        await using var server = await TestServer.StartAsync(size);

        var stored = (await server.SendAsync(HttpMethod.Put, $"{P}/rules", Rules)).Expect(200);
        var storedAgain = await server.SendAsync(HttpMethod.Put, $"{P}/rules", stored.Text);

        Assert.Equal((1, stored.Text), (stored.Json.Number("version"), storedAgain.Text));
    }

    [Theory]
    [BothSizes]
    public async Task RulesApplyOnlyToLaterLogsOfTheirProject(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SetRulesBetweenLogsAsync(server);

        var error = Assert.Single(await server.ListAsync($"{P}/errors"));
        Assert.Equal(
            ("after", 2, "Run it again."),
            (error.Text("job_name"), error.Number("line"), error.Text("explanation")));
        Assert.Empty(await server.ListAsync("/api/v1/projects/other/errors"));
    }

    [Theory]
    [BothSizes]
    public async Task ReparseBringsEarlierLogsUpToTheRules(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SetRulesBetweenLogsAsync(server);

        Assert.Equal(1, await ReparseAsync(server, "outdated=true"));
        Assert.Equal(["after", "before"], await server.ColumnAsync($"{P}/errors", "job_name"));
        Assert.Equal(0, await ReparseAsync(server, "outdated=true"));
    }

    [Theory]
    [BothSizes]
    public async Task RemovedRulesOrAnOlderParserMakeALogOutdated(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SetRulesBetweenLogsAsync(server);

        Assert.Equal(1, await ReparseAsync(server, "outdated=true"));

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

    private static async Task<long> ReparseAsync(TestServer server, string query)
    {
        var receipt = (await server.PostAsync($"{P}/reparse?{query}", null)).Expect(202).Json;
        await server.SettleAsync();
        return receipt.Number("queued");
    }

    private static async Task SetRulesBetweenLogsAsync(TestServer server)
    {
        await server.ReportAsync(Log, "revision=aaa&job=before");
        await server.ReportAsync(Samples.RawLog, "revision=aaa&job=structured");

        (await server.SendAsync(HttpMethod.Put, $"{P}/rules", Rules)).Expect(200);
        await server.ReportAsync(Log, "revision=bbb&job=after");
        await server.ReportAsync(Log, "revision=bbb&job=after", project: "other");
    }
}
