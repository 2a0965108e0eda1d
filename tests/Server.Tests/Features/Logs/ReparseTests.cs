using Logherd.Features.Logs;
using Logherd.Ingest.Logs;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class ReparseTests
{
    private const string Log = "starting\nlicence server lic-2 said no\nwidget is old\ndone\n";

    [Theory]
    [BothSizes]
    public async Task ReparseTakesTheLogsThatWereChosen(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendTriagedJobsAsync(server);

        Assert.Equal(4, await ReparseAsync(server, ""));
        Assert.Equal(2, await ReparseAsync(server, "revision=aaa"));
        Assert.Equal(1, await ReparseAsync(server, "job_guid=two"));
        Assert.Equal(1, await ReparseAsync(server, "failed=true"));
        Assert.Equal(0, await ReparseAsync(server, "failed=true&revision=aaa"));
    }

    [Theory]
    [BothSizes]
    public async Task ReparseChangesAndAnnouncesNothing(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendTriagedJobsAsync(server);
        var triage = await ReadTriageAsync(server);
        var events = await server.CountRowsAsync("events");
        var results = await server.ColumnAsync($"{P}/jobs", "result");

        Assert.Equal(4, await ReparseAsync(server, ""));

        Assert.Equal((events, 3), (await server.CountRowsAsync("events"), await server.TotalAsync($"{P}/failures")));
        Assert.Equal(results, await server.ColumnAsync($"{P}/jobs", "result"));
        Assert.Equal(triage, await ReadTriageAsync(server));
    }

    [Theory]
    [BothSizes]
    public async Task ARequestThatIsUnclearOrHasNoTokenIsRefused(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendTriagedJobsAsync(server);

        (await server.PostAsync($"{P}/reparse?revision=ccc", null)).ExpectProblem(404, "ccc");
        (await server.PostAsync($"{P}/reparse?revision=", null)).ExpectProblem(400, "revision");
        (await server.PostAsync($"{P}/reparse", new { revision = "aaa" })).ExpectProblem(400, "no body");
        (await server.PostAsync($"{P}/reparse", null, NoToken)).Expect(401);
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

    private static async Task<string> ReadTriageAsync(TestServer server) =>
        (await server.GetAsync($"{P}/notes")).Expect(200).Text
            + (await server.GetAsync($"{P}/known_issues")).Expect(200).Text;

    private static async Task SendTriagedJobsAsync(TestServer server)
    {
        await server.ReportAsync(Samples.RawLog, "revision=aaa111&job=unit&guid=one");
        await server.ReportAsync(Samples.LogOf("bad"), "revision=aaa111&job=unit&guid=two");
        await server.ReportAsync(Samples.RawLog, "revision=bbb222&job=unit");
        await server.ReportAsync(Samples.RawLog, "revision=bbb222&job=unit", project: "other");
        (await server.PostAsync($"{P}/reports?revision=bbb222&job=cut&wait=true", "<testsuite><testcase")).Expect(422);
        (await server.PostAsync($"{P}/notes", new { job_guid = "one", classification = "intermittent" })).Expect(201);
        (await server.PostAsync($"{P}/known_issues", new { bug = 5, summary = "login.js loses the name" })).Expect(201);
    }
}
