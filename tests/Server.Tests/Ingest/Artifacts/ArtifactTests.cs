using static Logherd.Server.Tests.Envelopes;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class ArtifactTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string TextLog = """
        ========= Started test (results: 1, elapsed: 2 secs) (at 2026-01-02 03:04:05.000001) =========
        TinderboxPrint: <a href="http://127.0.0.1:1/report">report</a>
        TEST-UNEXPECTED-FAIL | login.js | no session
        ========= Finished test (results: 1, elapsed: 2 secs) (at 2026-01-02 03:04:07.000001) =========

        """;

    [Theory]
    [BothSizes]
    public async Task AnArtifactWaitsForItsJob(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");

        var early = await server.SubmitAsync(
            $"{T}/artifact/", Artifact("a", "json", """{"n": "\u0000"}"""), Artifact("a", "json", 2));

        Assert.Equal(2, early.Number("waiting"));
        var export = await server.GetAsync($"{P}/artifacts?field=name&format=jsonl");
        Assert.Equal("""{"name":"a"}""", export.Expect(200).Text.Trim());
    }

    [Theory]
    [BothSizes]
    public async Task TheFirstArtifactOfANameStands(Size size)
    {
        var server = await shared.GetAsync(size, SendArtifactsTwiceAsync, "roles=api");

        var blobs = (await server.ListAsync($"{P}/jobs/job/artifacts?order=name"))
            .ConvertAll(artifact => artifact.GetProperty("blob"));

        Assert.Equal("\uFFFD", blobs[0].Text("n"));
        Assert.Equal(["[4]", "no JSON"], blobs.Skip(1).Select(blob => blob.GetString()));
    }

    [Theory]
    [BothSizes]
    public async Task AnArtifactIsFoundByItsTypeAndId(Size size)
    {
        var server = await shared.GetAsync(size, SendArtifactsTwiceAsync, "roles=api");

        var text = Assert.Single(await server.ResultsAsync($"{T}/artifact/?type=text"));

        Assert.Equal("b", (await server.GetAsync($"{T}/artifact/{text.Number("id")}/")).Json.Text("name"));
    }

    [Theory]
    [BothSizes]
    public async Task APushKeepsADeeplyNestedArtifact(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        var deep = new string('[', 64) + new string(']', 64);

        await server.SubmitAsync(
            $"{P}/pushes", new { revision = Samples.Revision, artifact = Artifact("d", "json", deep) });

        Assert.Contains(deep, (await server.GetAsync($"{P}/pushes/{Samples.Revision}/artifacts")).Expect(200).Text);
    }

    [Theory]
    [BothSizes]
    public async Task AParsedLogGivesATextLogSummary(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoJobsAsync);

        var summaries = await server.ResultsAsync($"{T}/artifact/?name=text_log_summary");
        var steps = summaries[0].GetProperty("blob").GetProperty("step_data");

        Assert.Equal(
            "2 TEST-UNEXPECTED-FAIL | login.js | no session",
            steps.GetProperty("all_errors")[0].Show("linenumber", "line"));
        Assert.Equal("test testfailed 2", steps.GetProperty("steps")[0].Show("name", "result", "duration"));
    }

    [Theory]
    [BothSizes]
    public async Task ALogWhoseSenderGaveASummaryIsNotParsed(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoJobsAsync);

        var summaries = await server.ResultsAsync($"{T}/artifact/?name=text_log_summary");

        Assert.Equal("theirs", summaries[1].GetProperty("blob").Text("logurl"));
        Assert.Equal(
            ["parsed -", "parsed text"],
            (await server.ListAsync($"{P}/logs")).Select(log => log.Show("parse_status", "format")));
    }

    [Theory]
    [BothSizes]
    public async Task AParsedLogGivesJobInfo(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoJobsAsync);

        var info = Assert.Single(await server.ListAsync($"{P}/artifacts?name=Job Info&field=blob"));

        Assert.Equal("report", info.GetProperty("blob").GetProperty("job_details")[0].Text("value"));
    }

    [Theory]
    [BothSizes]
    public async Task TheSendersJobInfoComesBeforeThatOfTheLog(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendTwoJobsAsync(server);

        var blob = new { job_details = Items(new { title = "cpu", value = 97 }, "no entry") };
        await server.SubmitAsync($"{T}/artifact/", new { job_guid = "ours", name = "Job Info", blob });

        Assert.Equal(["False"], await server.ColumnAsync($"{P}/artifacts?name=Job Info", "generated"));
        var firstPage = (await server.GetAsync("/api/jobdetail/?job_guid=ours&limit=1")).Json;
        Assert.Equal("97", firstPage.GetProperty("results")[0].Text("value"));
        Assert.Equal("report", Assert.Single(await server.ResultsAsync(firstPage.Text("next")!)).Text("value"));
    }

    [Theory]
    [BothSizes]
    public async Task ASenderCanSetALogsParseStatus(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await SendTwoLogsAsync(server);

        var parsed = await server.PostAsync(
            $"{T}/job-log-url/1/update_parse_status/", new { parse_status = "parsed", parse_timestamp = 70.5 });

        Assert.Equal("a parsed 70", parsed.Expect(200).Json.Show("name", "parse_status", "parse_timestamp"));
        Assert.Equal(
            ["parsed", "failed"],
            (await server.ResultsAsync($"{T}/job-log-url/?job_id=1&job_id=2")).Select(log => log.Text("parse_status")));
    }

    [Theory]
    [BothSizes]
    public async Task ALogThatIsSetToPendingIsQueued(Size size)
    {
        await using var server = await TestServer.StartAsync(size, "roles=api");
        await SendTwoLogsAsync(server);

        (await server.PostAsync($"{T}/job-log-url/1/update_parse_status/", new { parse_status = "parsed" }))
            .Expect(200);

        (await server.PostAsync($"{T}/job-log-url/2/update_parse_status/", new { parse_status = "pending" }))
            .Expect(200);

        Assert.Equal(1, await server.StatusAsync("pending_logs"));
    }

    [Theory]
    [BothSizes]
    public async Task AnUnknownParseStatusIsRefused(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoLogsAsync, "roles=api");

        (await server.PostAsync($"{T}/job-log-url/1/update_parse_status/", new { parse_status = "odd" }))
            .ExpectProblem(400, "parse_status");
    }

    [Theory]
    [BothSizes]
    public async Task ALogsStatusCannotBeSetThroughAnotherProject(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoLogsAsync, "roles=api");

        (await server.PostAsync(
            "/api/project/other/job-log-url/1/update_parse_status/", new { parse_status = "failed" })).Expect(404);
    }

    [Theory]
    [BothSizes]
    public async Task AListOfLogsNeedsAJob(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoLogsAsync, "roles=api");

        (await server.GetAsync($"{T}/job-log-url/")).ExpectProblem(400, "job_id");
    }

    private static object Artifact(string name, string type, object blob) => new { job_guid = "job", name, type, blob };

    private static async Task SendArtifactsTwiceAsync(TestServer server)
    {
        await server.SubmitAsync(
            $"{T}/artifact/", Artifact("a", "json", """{"n": "\u0000"}"""), Artifact("a", "json", 2));
        await server.SubmitAsync(
            $"{T}/jobs/",
            Job("job", "pending", ("artifacts", Items(Artifact("a", "json", 3), Artifact("b", "text", "[4]")))));
        await server.SubmitAsync(
            $"{T}/artifact", Artifact("b", "json", 5), Artifact("c", "json", "no JSON"), Artifact("c", "json", 6));
    }

    private static async Task SendTwoJobsAsync(TestServer server)
    {
        var logs = (
            "log_references",
            Items(new { name = "buildbot_text", url = await server.PutBlobAsync(Samples.Utf8(TextLog)) }));
        var ownSummary = ("artifacts", Items(new { name = "text_log_summary", blob = new { logurl = "theirs" } }));

        await server.SubmitAsync(
            $"{T}/jobs/", Job("ours", "completed", logs), Job("theirs", "completed", logs, ownSummary));
        await server.SettleAsync();
    }

    private static async Task SendTwoLogsAsync(TestServer server)
    {
        var logs = Items(
            new { name = "a", url = "http://127.0.0.1:1/a" },
            new { name = "b", url = "http://127.0.0.1:1/b", parse_status = "error" });
        await server.SubmitAsync($"{T}/jobs/", Job("job", "pending", ("log_references", logs)));
    }
}
