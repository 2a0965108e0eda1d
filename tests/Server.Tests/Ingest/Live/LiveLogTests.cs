using Logherd.Blobs.Storage;
using Logherd.Ingest.Live;

namespace Logherd.Server.Tests;

public sealed class LiveLogTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private static readonly string[] LiveLines =
    [
        "[logherd] Step started at 2026-03-01T12:00:00.000Z build",
        "[header] $ make error: none", "one", $"[stderr] {Error}", "two",
    ];

    private const string P = TestClient.P;
    private const string Step = $"{P}/jobs/g/steps/build";
    private const string Error = "cart.c:7:3: error: unknown type";

    [Theory]
    [BothSizes]
    public async Task OutputThatIsSentTwiceOrThroughTwoProcessesIsStoredOnce(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await using var second =
            size == Size.Scaled ? await TestServer.StartAsync(server.Storage, clock, "roles=api") : null;
        var other = second ?? server;
        await SubmitAsync(server, "g", "\"state\": \"pending\"");

        await AppendAsync(server, "header", 0, "$ make error: none\n");
        await AppendAsync(other, "stdout", 0, "one\ntw");
        await AppendAsync(server, "stdout", 0, "one\ntw");
        await AppendAsync(other, "stderr", 0, Error + "\n");
        var receipt = await AppendAsync(server, "stdout", 4, "two\nthr");
        var gap = (await other.PostAsync($"{Step}/output/stdout?offset=12", "e\n")).ExpectProblem(409, "gap");
        var halfGood = new[]
        {
            new { stream = "stdout", offset = 11, data = "Cg==" },
            new { stream = "stderr", offset = 99, data = "Cg==" },
        };
        (await server.PostAsync($"{Step}/output", halfGood)).ExpectProblem(409, "stderr");

        Assert.Equal((11, 11), (receipt.GetProperty("offsets").Number("stdout"), gap.Json.Number("expected_offset")));
        Assert.Equal(LiveLines, await other.ColumnAsync($"{P}/logs/1/lines", "text"));
    }

    [Theory]
    [BothSizes]
    public async Task ALiveLogIsReadAndSearchedThroughAnyProcess(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await using var second =
            size == Size.Scaled ? await TestServer.StartAsync(server.Storage, clock, "roles=api") : null;
        var other = second ?? server;
        await StartAStepAsync(server);

        Assert.Equal(["two"], await other.ColumnAsync($"{P}/logs/1/lines?from=-1", "text"));
        Assert.Equal(["5"], await other.ColumnAsync($"{P}/logs/1/find?q=two", "line"));
        Assert.True((await other.GetAsync($"{P}/logs/1/lines")).Json.GetProperty("meta").Flag("live"));
    }

    [Theory]
    [BothSizes]
    public async Task ALiveLogShowsItsErrorsWhileItsJobRuns(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await using var second =
            size == Size.Scaled ? await TestServer.StartAsync(server.Storage, clock, "roles=api") : null;
        var other = second ?? server;
        await StartAStepAsync(server);

        await Eventually.HoldsAsync(async () => await other.TotalAsync($"{P}/jobs/g/errors") > 0);

        Assert.Equal(("running", "unknown"), await StateAsync(server, "g"));
        Assert.Contains("1 error so far", (await other.GetAsync("/projects/app/jobs/g")).Text);
    }

    [Theory]
    [BothSizes]
    public async Task ALiveLogCannotBeParsedAgain(Size size)
    {
        var server = await shared.GetAsync(size, new TestClock(), StartAStepAsync);

        (await server.PostAsync($"{P}/logs/1/reparse", null)).ExpectProblem(404, "still running");
    }

    [Theory]
    [BothSizes]
    public async Task AJobHasNoResultWhileItsStepRuns(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await StartAStepAsync(server);

        await SubmitAsync(server, "g", "\"result_from_reports\": true");

        Assert.Equal(("completed", "unknown"), await StateAsync(server, "g"));
    }

    [Theory]
    [BothSizes]
    public async Task AFinishedStepTakesRepeatsButNothingNew(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await using var second =
            size == Size.Scaled ? await TestServer.StartAsync(server.Storage, clock, "roles=api") : null;
        var other = second ?? server;
        await StartAStepAsync(server);

        (await other.PostAsync($"{Step}/finish", new { exit_code = 2 })).Expect(200);
        (await server.PostAsync($"{Step}/finish", null)).Expect(200);
        await server.SettleAsync();

        await AppendAsync(server, "stdout", 0, "one\n");
        (await server.PostAsync($"{Step}/output/stdout?offset=11", "more")).ExpectProblem(409, "has ended");
    }

    [Theory]
    [BothSizes]
    public async Task AFinishedStepBecomesABlob(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await using var second =
            size == Size.Scaled ? await TestServer.StartAsync(server.Storage, clock, "roles=api") : null;
        var other = second ?? server;
        await StartAStepAsync(server);
        await SubmitAsync(server, "g", "\"result_from_reports\": true");

        clock.Now += TimeSpan.FromSeconds(4);
        (await other.PostAsync($"{Step}/finish", new { exit_code = 2 })).Expect(200);
        await server.SettleAsync();

        string[] lines =
        [
            .. LiveLines, "thr", "[logherd] The command exited with code 2.",
            "[logherd] Step ended at 2026-03-01T12:00:04.000Z busted",
        ];
        var log = (await server.GetAsync($"{P}/logs/1")).Json;
        Assert.Equal(string.Join('\n', lines) + "\n", (await server.GetAsync(log.Text("url")!)).Text);
        Assert.Equal(lines, await other.ColumnAsync($"{P}/logs/1/lines", "text"));
        Assert.Equal(0, await server.CountRowsAsync("step_chunks"));
    }

    [Theory]
    [BothSizes]
    public async Task AFinishedStepGivesItsJobACauseAndAResult(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await StartAStepAsync(server);
        await SubmitAsync(server, "g", "\"result_from_reports\": true");

        (await server.PostAsync($"{Step}/finish", new { exit_code = 2 })).Expect(200);
        await server.SettleAsync();

        var log = (await server.GetAsync($"{P}/logs/1")).Json;
        var step = Assert.Single(log.GetProperty("summary").GetProperty("steps").EnumerateArray());
        var cause = Assert.Single(await server.ListAsync($"{P}/errors?cause_rank=1"));
        Assert.Equal(("build", "busted"), (step.Text("name"), step.Text("result")));
        Assert.Equal((4, Error), (cause.Number("line"), cause.Text("text")));
        Assert.Equal(["4", "7"], await server.ColumnAsync($"{P}/errors", "line"));
        Assert.Equal(("completed", "busted"), await StateAsync(server, "g"));
    }

    [Theory]
    [BothSizes]
    public async Task SendersThatRaceStoreEachByteOnce(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await using var second = size == Size.Scaled ? await TestServer.StartAsync(server.Storage) : null;
        await SubmitAsync(server, "g", "\"state\": \"running\"");
        var text = string.Concat(
            Enumerable.Range(1, 60_000).Select(line => line % 20_000 == 0 ? $"{Error} {line}\n" : $"line {line}\n"));

        await Task.WhenAll(Enumerable.Range(0, 4).Select(async sender =>
        {
            var length = 50_000 + (sender * 7_001);
            for (var offset = 0; offset < text.Length; offset += length)
            {
                var piece = text.Substring(offset, Math.Min(length, text.Length - offset));
                await AppendAsync(sender % 2 == 0 ? server : second ?? server, "stdout", offset, piece);
            }
        }));

        Assert.Equal(["line 41234"], await server.ColumnAsync($"{P}/logs/1/lines?from=41235&count=1", "text"));
        await Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/errors") >= 3);
        Assert.Equal(["20001", "40001", "60001"], await server.ColumnAsync($"{P}/errors", "line"));
    }

    [Theory]
    [BothSizes]
    public async Task AReaderOfALiveLogOutlivesItsChunks(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SubmitAsync(server, "g", "\"state\": \"running\"");
        var text = string.Concat(
            Enumerable.Range(1, 60_000).Select(line => line % 20_000 == 0 ? $"{Error} {line}\n" : $"line {line}\n"));
        foreach (var (index, piece) in text.Chunk(50_000).Index())
        {
            await AppendAsync(server, "stdout", index * 50_000, new string(piece));
        }

        var live = await server.Database.ReadAsync(
            session => LiveText.FindAsync(session, projectId: 1, logId: 1), default);
        using var reader = new StreamReader(live!.Open(server.Database, server.Service<BlobStore>(), default));
        Assert.StartsWith("[logherd] Step started", await reader.ReadLineAsync());

        (await server.PostAsync($"{Step}/finish", null)).Expect(200);
        await server.SettleAsync();

        Assert.Equal(0, await server.CountRowsAsync("step_chunks"));
        Assert.Equal(text, await reader.ReadToEndAsync());
    }

    [Fact]
    public async Task WhatIsWrongOrTooLargeIsRefusedByNameAndStoresNothing()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "max-live-log-size=1000");
        await SubmitAsync(server, "g", "\"state\": \"running\"");
        await AppendAsync(server, "stdout", 0, "kept\n");

        (await server.PostAsync($"{Step}/output/stdout?offset=5", "x\n", TestClient.NoToken)).Expect(401);
        (await server.PostAsync($"{P}/jobs/other/steps/build/output/stdout?offset=0", "x"))
            .ExpectProblem(404, "'other'");
        (await server.PostAsync($"{Step}/output/stdin?offset=0", "x")).ExpectProblem(400, "stdout, stderr, header");
        (await server.PostAsync($"{Step}/output/stdout", "x")).ExpectProblem(400, "'offset' is required");
        (await server.PostAsync($"{Step}/output/stdout?offset=-1", "x")).ExpectProblem(400, "'offset'");
        (await server.PostAsync($"{Step}/output", """[{"stream": "stdout", "offset": 5, "data": "?"}]"""))
            .ExpectProblem(400, "base64");
        (await server.PostAsync($"{Step}/finish", new { result = "fine" })).ExpectProblem(400, "'result'");
        (await server.PostAsync($"{Step}/output/stdout?offset=5", new byte[(1 << 20) + 1]))
            .ExpectProblem(413, "one request");
        var full = await server.PostAsync($"{Step}/output/stdout?offset=5", new string('\n', 1000));

        Assert.True(full.ExpectProblem(413, "1,000 bytes").Json.Flag("log_full"));
        Assert.Equal(["kept"], await server.ColumnAsync($"{P}/logs/1/lines?from=2", "text"));
    }

    [Fact]
    public async Task ALiveLogIsHiddenFromStrangersAndOtherProjects()
    {
        await using var server = await TestServer.StartAsync();
        await SubmitAsync(server, "g", "\"state\": \"running\"");
        await AppendAsync(server, "stdout", 0, "kept\n");
        await server.MakePrivateAsync("app");
        await server.ReportAsync(Samples.RawLog, project: "other");

        (await server.GetAsync($"{P}/logs/1/lines", TestClient.NoToken)).Expect(404);
        (await server.GetAsync("/api/v1/projects/other/logs/1/lines")).Expect(404);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task TailFollowsEveryStepThroughAnOutageUntilTheJobEnds()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, new TestClock());
        using var link = new CuttableLink(server.Url);
        using var workspace = new Workspace(server);
        await SubmitAsync(server, "g", "\"state\": \"running\"");
        await AppendAsync(server, "stdout", 0, "old\n\e[31mred\e[0m\a\n");

        using var tail = new ShellRun(workspace, $"logherd tail --job g -n 1 --retries 0 --url {link.Url} 2>&1");
        await Eventually.HoldsAsync(() => tail.Output.Contains("red"));
        link.Cut();
        await AppendAsync(server, "stderr", 0, "meanwhile\n");
        await Eventually.HoldsAsync(() => tail.Output.Contains("Trying again"));
        (await server.PostAsync($"{Step}/finish", null)).Expect(200);
        (await server.PostAsync($"{P}/jobs/g/steps/test/finish", new { exit_code = 1 })).Expect(200);
        await SubmitAsync(server, "g", "\"result_from_reports\": true");
        link.Mend();
        var run = await tail.FinishAsync();

        Assert.Equal(0, run.ExitCode);
        Assert.Equal(
            [
                "==> build <==", "red ", "[stderr] meanwhile", "==> test <==",
                "[logherd] The command exited with code 1.", "",
            ],
            run.Output.Split('\n').Where(line => !line.Contains("] Step ") && !line.Contains("Trying again")));
        var json = (await workspace.RunAsync("tail", "g", "--step", "build", "--json")).JsonLines;
        Assert.Equal((5, "build", "old"), (json.Count, json[1].Text("step"), json[1].Text("text")));
        Assert.Equal(1, (await workspace.RunAsync("tail", "g", "--step", "deploy")).ExitCode);
    }

    private static async Task SubmitAsync(TestClient server, string guid, string fields)
    {
        var jobs = $$"""[{"revision": "abc", "job": {"job_guid": "{{guid}}", "name": "{{guid}}", {{fields}} } }]""";
        (await server.PostAsync($"{P}/jobs", jobs)).Expect(200);
    }

    private static async Task<JsonElement> AppendAsync(TestClient server, string stream, long offset, string text) =>
        (await server.PostAsync($"{Step}/output/{stream}?offset={offset}", text)).Expect(200).Json;

    private static async Task<(string?, string?)> StateAsync(TestClient server, string guid)
    {
        var job = (await server.GetAsync($"{P}/jobs/{guid}")).Expect(200).Json;
        return (job.Text("state"), job.Text("result"));
    }

    private static async Task StartAStepAsync(TestServer server)
    {
        await SubmitAsync(server, "g", "\"state\": \"pending\"");
        await AppendAsync(server, "header", 0, "$ make error: none\n");
        await AppendAsync(server, "stdout", 0, "one\ntw");
        await AppendAsync(server, "stderr", 0, Error + "\n");
        await AppendAsync(server, "stdout", 4, "two\nthr");
    }
}
