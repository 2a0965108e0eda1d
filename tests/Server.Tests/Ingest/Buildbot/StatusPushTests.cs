using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class StatusPushTests
{
    private const string Route = $"{P}/buildbot";

    private static readonly Dictionary<string, string> Answers = new()
    {
        ["builders"] = """{"builders": [{"builderid": 1, "name": "linux"}]}""",
        ["builds"] = $$"""{"builds": [{{Build(1, "aaaaaaaaaaaa")}}, {{Build(2, "cccccccccccc")}}]}""",
        ["builds/1/changes"] = """{"changes": []}""",
        ["builds/1/steps"] = """{"steps": []}""",
        ["builds/2/changes"] = """
            {"changes": [
             {"changeid": 4, "revision": "cccccccccccc", "comments": "Third", "author": "dev@example.com"},
             {"changeid": 3, "revision": "dddddddddddd", "comments": "Of a library", "codebase": "library"},
             {"changeid": 2, "revision": "bbbbbbbbbbbb", "comments": "Second"},
             {"changeid": 1, "revision": "aaaaaaaaaaaa", "comments": "Of the push before"}]}
            """,
        ["builds/2/steps"] = """
            {"steps": [
             {"stepid": 8, "number": 1, "name": "test\n (results: 0", "results": 2,
              "started_at": 1767319445, "complete_at": 1767319450},
             {"stepid": 7, "number": 0, "name": "hidden", "results": 0, "hidden": true}]}
            """,
        ["steps/8/logs"] = """
            {"logs": [{"logid": 1, "name": "stdio", "type": "s", "num_lines": 7}, {"logid": 2, "name": "err.html", "type": "h"},
             {"logid": 3, "name": "notes", "type": "t", "num_lines": 1},
             {"logid": 4, "name": "quiet", "type": "s", "num_lines": 0}]}
            """,
        ["logs/1/contents"] = JsonSerializer.Serialize(new
        {
            logchunks = Enumerable.Repeat(
                new
                {
                    content = """
                        h environment:
                        h  KEY=first line of a secret
                        hsecond line
                        h using PTY: False
                        o========= Finished test (results: 0, elapsed: 0 secs) (at 2026-01-01 00:00:00) =========
                        e50%<CR>kettle.c:4:9: error: no lid
                        hprogram finished with exit code 1

                        """.Replace("<CR>", "\r"),
                },
                1),
        }),
        ["logs/3/contents"] = """{"logchunks": [{"content": "one note\n"}]}""",
    };

    [Theory]
    [BothSizes]
    public async Task AFinishedBuildIsFetchedThroughFaultsWhateverTheOrderOfItsPushes(Size size)
    {
        var faults = 0;
        await using var master = await StandInHost.StartAsync((context, _) =>
            AnswerAsync(context, isDown: context.Request.Path == "/ci/api/v2/logs/3/contents" && ++faults < 3));
        await using var server = await TestServer.StartAsync(size, $"fetch-allow={master.HostAndPort}");
        var finished = Build(2, "cccccccccccc", master.Url);
        var started = Build(2, revision: null, master.Url);
        started["complete"] = false;

        (await server.PostAsync(Route, Build(1, "aaaaaaaaaaaa", master.Url))).Expect(202);
        var guid = (await server.PostAsync(Route, started)).Expect(202).Json.Text("job_guid");
        Assert.Equal(["running", "completed"], await server.ColumnAsync($"{P}/jobs", "state"));
        foreach (var message in new[] { finished, started, finished })
        {
            (await server.PostAsync(Route, message)).Expect(202);
            await server.SettleAsync();
        }

        var job = (await server.GetAsync($"{P}/jobs/{guid}")).Json;
        Assert.Equal(("busted", "cccccccccccc"), (job.Text("result"), job.Text("revision")));
        Assert.Equal(["Third", "Second"], await server.ColumnAsync($"{P}/pushes/cccccccccccc/commits", "message"));
        var log = Assert.Single(await server.ListAsync($"{P}/jobs/{guid}/logs"));
        Assert.Equal((3, 3), (faults, log.Number("attempts")));
    }

    [Theory]
    [BothSizes]
    public async Task TheLogsOfABuildBecomeOneTranscriptWithoutItsEnvironment(Size size)
    {
        await using var master = await StandInHost.StartAsync((context, _) => AnswerAsync(context, isDown: false));
        await using var server = await TestServer.StartAsync(size, $"fetch-allow={master.HostAndPort}");
        var finished = Build(2, "cccccccccccc", master.Url);

        var guid = (await server.PostAsync(Route, finished)).Expect(202).Json.Text("job_guid");
        await server.SettleAsync();

        var log = Assert.Single(await server.ListAsync($"{P}/jobs/{guid}/logs"));
        Assert.Equal(
            """
            transcript: buildbot
            builder: linux
            worker: worker-1
            results: busted (2)
            ========= Started test  (results 0 (results: 2, elapsed: 5 secs) (at 2026-01-02 02:04:05) =========
            [header]  environment: left out
            [header]  using PTY: False
             ========= Finished test (results: 0, elapsed: 0 secs) (at 2026-01-01 00:00:00) =========
            [stderr] 50%
            [stderr] kettle.c:4:9: error: no lid
            [header] program finished with exit code 1
            [header] The log 'err.html' is HTML, and is left out
            [header] The log 'notes':
            one note
            [header] The log 'quiet':
            ========= Finished test  (results 0 (results: 2, elapsed: 5 secs) (at 2026-01-02 02:04:10) =========

            """,
            (await server.GetAsync($"{P}/blobs/sha512/{log.Text("hash")}")).Text);
        var step = Assert.Single(await server.ListAsync($"{P}/jobs/{guid}/steps"));
        Assert.Equal(("busted", 5, 16), (step.Text("result"), step.Number("first_line"), step.Number("last_line")));
    }

    [Fact]
    public async Task APushWithoutATokenAMasterOrItsFieldsIsRefused()
    {
        await using var master = await StandInHost.ServingAsync("{}");
        await using var server = await TestServer.StartAsync(Size.Embedded, $"fetch-allow={master.HostAndPort}");
        var build = Build(1, "aaaaaaaaaaaa", master.Url);

        (await server.PostAsync(Route, build, NoToken)).ExpectProblem(401);
        (await server.PostAsync($"{Route}?master=file:///etc", build)).ExpectProblem(400, "'master' must be an http");
        (await server.PostAsync(Route, new { url = master.Url })).ExpectProblem(400, "'complete' is required");
    }

    [Fact]
    public async Task AMasterThatIsNotAllowedIsNeverAsked()
    {
        await using var forbidden = await StandInHost.ServingAsync("{}");
        await using var server = await TestServer.StartAsync();
        var build = Build(1, "aaaaaaaaaaaa", forbidden.Url);

        (await server.PostAsync(Route, build)).Expect(202);
        await server.SettleAsync();

        Assert.Contains(
            $"--fetch-allow {forbidden.HostAndPort}", Assert.Single(await server.ColumnAsync($"{P}/logs", "error")));
        Assert.Equal(0, forbidden.Requests);
    }

    [Fact]
    public async Task AnImportMendsWhatWasBlockedOrCutOff()
    {
        var isDown = true;
        await using var forbidden = await StandInHost.ServingAsync("{}");
        await using var master = await StandInHost.StartAsync((context, _) =>
            AnswerAsync(context, isDown && context.Request.Path == "/ci/api/v2/buildrequests/2"));
        await using var server = await TestServer.StartAsync(Size.Embedded, $"fetch-allow={master.HostAndPort}");
        using var workspace = new Workspace(server);
        var build = Build(1, "aaaaaaaaaaaa", forbidden.Url);

        (await server.PostAsync(Route, build)).Expect(202);
        await server.SettleAsync();

        var cutOff = await workspace.RunAsync("import", "buildbot", $"{master.Url}/ci", "--json");
        isDown = false;
        workspace.TerminalWidth = 100;
        var resumed = await workspace.RunAsync("import", "buildbot", $"{master.Url}/ci/#/builders");
        await server.SettleAsync();

        Assert.Equal((1, 1), (cutOff.ExitCode, cutOff.JsonLines[0].Number("imported")));
        Assert.Contains("buildrequests/2: It answered 503.", cutOff.Error);
        Assert.Contains("100%", resumed.Output);
        Assert.Contains("Imported 1 build into app; it had 1 already.", resumed.Output);
        Assert.Equal(["parsed", "parsed"], await server.ColumnAsync($"{P}/logs", "parse_status"));
        Assert.Equal(0, forbidden.Requests);
    }

    [Fact]
    public async Task AnImportOfAMisspeltBuilderNamesThoseThatThereAre()
    {
        await using var master = await StandInHost.StartAsync((context, _) => AnswerAsync(context, isDown: false));
        await using var server = await TestServer.StartAsync(Size.Embedded, $"fetch-allow={master.HostAndPort}");
        using var workspace = new Workspace(server);

        var misspelt = await workspace.RunAsync("import", "buildbot", $"{master.Url}/ci", "--builder=linus");

        Assert.Equal(
            (2, "logherd: The master has no builder 'linus'. It has linux.\n"), (misspelt.ExitCode, misspelt.Error));
    }

    [Fact]
    public async Task AnImportSaysThatItCannotLogIn()
    {
        await using var master = await StandInHost.StartAsync(
            (context, _) => Results.StatusCode(401).ExecuteAsync(context));
        using var unused = new ClosedPort();
        using var workspace = new Workspace();

        var run = await workspace.RunAsync("import", "buildbot", master.Url, "--project=app", $"--url={unused.Url}");

        Assert.Equal((1, 1), (run.ExitCode, master.Requests));
        Assert.Contains("It answered 401, and Logherd cannot log in to a master.", run.Error);
    }

    [Fact]
    public async Task TheRecordedPushesAndRepliesGiveBothBuilds()
    {
        var folder = Corpus.PathOf("events/buildbot-3");
        var index = JsonElement.Parse(await File.ReadAllBytesAsync(Path.Combine(folder, "index.json")));
        var replies = index.GetProperty("rest").EnumerateArray()
            .ToDictionary(reply => reply.Text("get")!, reply => reply.Text("file")!);
        await using var master = await StandInHost.StartAsync((context, _) =>
            context.Response.SendFileAsync(Path.Combine(folder, replies[$"{context.Request.Path}{context.Request.QueryString}"])));
        await using var server = await TestServer.StartAsync(Size.Embedded, $"fetch-allow={master.HostAndPort}");
        using var notAllowed = new ClosedPort();

        foreach (var file in index.GetProperty("pushes").EnumerateArray().Select(push => push.Text("file")!))
        {
            var project = Path.GetDirectoryName(file);
            var route = $"/api/v1/projects/{project}/buildbot?master={(project == "push-default" ? master.Url : notAllowed.Url)}";
            (await server.PostAsync(route, await File.ReadAllBytesAsync(Path.Combine(folder, file)))).Expect(202);
        }

        await server.SettleAsync();
        await AssertBuildsAsync("/api/v1/projects/push-default");
        await AssertBuildsAsync("/api/v1/projects/push-with-logs");
        Assert.Equal(
            ["Rework nesting depth (fixes #42)"],
            await server.ColumnAsync("/api/v1/projects/push-default/pushes/89e6c98/commits", "message"));

        async Task AssertBuildsAsync(string project)
        {
            var jobs = await server.ListAsync($"{project}/jobs");
            Assert.Equal(
                [("busted", "linux64"), ("success", "linux64")],
                jobs.Select(job => (job.Text("result"), job.Text("platform"))));
            var failed = $"{project}/jobs/{jobs[0].Text("guid")}";
            Assert.Equal(
                ["worker_preparation", "read-version", "set-platform", "run-tests"],
                await server.ColumnAsync($"{failed}/steps", "name"));
            Assert.Contains("FAIL: parse_nested", await server.ColumnAsync($"{failed}/errors", "text"));
        }
    }

    private static JsonNode Build(int id, string? revision, string master = "") => JsonSerializer.SerializeToNode(new
    {
        buildid = id,
        number = id,
        builderid = 1,
        buildrequestid = id,
        started_at = 1767319445 + id,
        complete = true,
        results = 2,
        url = $"{master}/ci/#builders/1/builds/{id}",
        builder = new { name = "linux" },
        properties = new { got_revision = new[] { revision, "Git" }, workername = "worker-1,Worker".Split(',') },
    })!;

    private static Task AnswerAsync(HttpContext context, bool isDown)
    {
        var answer = Answers.GetValueOrDefault(context.Request.Path.Value!.Replace("/ci/api/v2/", ""));
        context.Response.StatusCode = isDown ? 503 : answer is null ? 404 : 200;

        // As a proxy in front of a master would.
        context.Response.Headers.ContentEncoding = "gzip";
        return context.Response.Body.WriteAsync(Samples.Gzip(Samples.Utf8(answer ?? ""))).AsTask();
    }
}
