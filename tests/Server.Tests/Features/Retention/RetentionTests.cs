using Logherd.Features.Retention;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class RetentionTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private static readonly string[] Counts = ["logs", "files", "results", "metrics", "jobs", "blobs", "bytes"];

    [Theory]
    [BothSizes]
    public async Task AProjectWithoutRulesKeepsEverything(Size size)
    {
        await using var server = await TestServer.StartAsync(size, MaintenanceSteps.NewClock());
        await SendPushAsync(server, 1);

        (await server.PostAsync($"{P}/retention/run", null)).ExpectProblem(409, "keeps everything");
    }

    [Theory]
    [BothSizes]
    public async Task NothingGoesWithinTheGracePeriod(Size size)
    {
        await using var server = await TestServer.StartAsync(size, MaintenanceSteps.NewClock());
        await SendSixPushesAndSetRulesAsync(server);

        Assert.Equal("0 0 0 0 0 0 0", (await server.RunRetentionAsync()).Show(Counts));
    }

    [Theory]
    [BothSizes]
    public async Task EachKindGoesByItsOwnRuleAsTheDryRunSaid(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await SendSixPushesAndSetRulesAsync(server);

        clock.Now += TimeSpan.FromHours(25);
        var sizeBefore = (await server.Storage.ObjectSizesAsync()).Sum();
        var report = await PreviewThenRunAsync(server);

        // Each job has a log and, as other files, a picture, a manifest and an artifact.
        Assert.Equal("4 9 2 1 0 10", report.Show(Counts[..^1]));
        Assert.Equal(sizeBefore - report.Number("bytes"), (await server.Storage.ObjectSizesAsync()).Sum());
        Assert.Equal(["push-6", "push-1"], await server.ColumnAsync($"{P}/logs?expired=false", "revision"));
        Assert.Equal(["push-6", "push-5", "push-4", "push-1"], await server.ColumnAsync($"{P}/failures", "revision"));
        Assert.Equal(["1", "3", "4", "5", "6"], await server.ColumnAsync($"{P}/metrics?order=value", "value"));
        Assert.Equal(["push-3", "push-2"], await server.ColumnAsync($"{P}/pushes?results_expired=true", "revision"));
        Assert.Equal(["raw.log"], await server.ColumnAsync($"{P}/jobs/job-5/files?expired=true", "name"));
        (await server.GetAsync(MaintenanceSteps.BlobPath(Picture(5)))).Expect(200);
    }

    [Theory]
    [BothSizes]
    public async Task WhatHasExpiredCannotBeRead(Size size)
    {
        var server = await shared.GetAsync(size, MaintenanceSteps.NewClock(), ExpireSomeOfEachKindAsync);
        var log = Assert.Single(await server.ColumnAsync($"{P}/logs?revision=push-2", "id"));
        string[] gone =
        [
            MaintenanceSteps.BlobPath(Log(2)), MaintenanceSteps.BlobPath(Picture(2)), $"{P}/logs/{log}/lines",
            $"{P}/logs/{log}/find?q=a",
            $"{P}/jobs/job-2/results", $"{P}/jobs/job-2/failures", $"{P}/jobs/job-2/errors",
            $"{P}/pushes/push-2/failures",
            $"{P}/failures?revision=push-2", $"{P}/failures?job_guid=job-2", $"{P}/pushes/push-2/culprits",
            $"{P}/pushes/push-4/compare", $"{P}/jobs/job-4/compare?with=job-2",
        ];

        await Assert.AllAsync(gone, async path => (await server.GetAsync(path)).ExpectProblem(410, "expired"));
    }

    [Theory]
    [BothSizes]
    public async Task GrepSaysWhichLogsHaveExpired(Size size)
    {
        var server = await shared.GetAsync(size, MaintenanceSteps.NewClock(), ExpireSomeOfEachKindAsync);

        Assert.Equal(4, (await server.GetAsync($"{P}/grep?q=bad")).Text.Split("has expired").Length - 1);
    }

    [Theory]
    [BothSizes]
    public async Task APushWhoseResultsHaveExpiredClosesTheGate(Size size)
    {
        var server = await shared.GetAsync(size, MaintenanceSteps.NewClock(), ExpireSomeOfEachKindAsync);

        var gate = await CommandRun.StartAsync(server, "gate", "push-2");

        Assert.Equal(1, gate.ExitCode);
        Assert.Contains("results have expired", gate.Output);
        Assert.DoesNotContain("no failures", gate.Output);
    }

    [Theory]
    [BothSizes]
    public async Task APushWhoseBaselineHasExpiredClosesTheGate(Size size)
    {
        var server = await shared.GetAsync(size, MaintenanceSteps.NewClock(), ExpireSomeOfEachKindAsync);

        Assert.True((await server.GetAsync($"{P}/pushes/push-4/health")).Expect(200).Json.Flag("blocks_gate"));
    }

    [Theory]
    [BothSizes]
    public async Task AHistoryLeavesOutTheResultsThatHaveExpired(Size size)
    {
        var server = await shared.GetAsync(size, MaintenanceSteps.NewClock(), ExpireSomeOfEachKindAsync);

        Assert.Equal(
            ["push-1", "push-4", "push-5", "push-6"],
            (await server.ColumnAsync($"{P}/history?test=good", "revision")).Order());
    }

    [Theory]
    [BothSizes]
    public async Task AnExpiredLogIsNotParsedAgain(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await ExpireSomeOfEachKindAsync(server);
        var log = Assert.Single(await server.ColumnAsync($"{P}/logs?revision=push-2", "id"));

        (await server.PostAsync($"{P}/logs/{log}/reparse", null)).ExpectProblem(410, "expired");
        Assert.Equal(2, (await server.PostAsync($"{P}/reparse", null)).Expect(202).Json.Number("queued"));
    }

    [Theory]
    [BothSizes]
    public async Task ALateMessageLeavesAnExpiredJobItsResult(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await ExpireSomeOfEachKindAsync(server);

        // A late message has the job's result worked out again.
        await server.SendJobAsync(2, manifest: null);

        Assert.Equal(
            "testfailed 1 True",
            (await server.GetAsync($"{P}/jobs/job-2")).Json.Show("result", "failures", "results_expired"));
        var gate = await CommandRun.StartAsync(server, "gate", "push-2");
        Assert.Equal(1, gate.ExitCode);
        Assert.Contains("results have expired", gate.Output);
        Assert.DoesNotContain("no failures", gate.Output);
    }

    [Theory]
    [BothSizes]
    public async Task AJobGoesButItsPushStillClosesTheGate(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await ExpireSomeOfEachKindAsync(server);

        await server.SetRetentionAsync(new { jobs = Last(3) });

        Assert.Equal("0 0 0 1 2 0 0", (await PreviewThenRunAsync(server)).Show(Counts));
        Assert.Equal(["job-6", "job-5", "job-4", "job-1"], await server.ColumnAsync($"{P}/jobs", "guid"));
        Assert.True((await server.GetAsync($"{P}/pushes/push-2/health")).Json.Flag("blocks_gate"));
    }

    [Theory]
    [BothSizes]
    public async Task UnusedTestNamesGoWithTheNextRunAndComeBackUnderNewIds(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await ExpireSomeOfEachKindAsync(server);
        await server.SetRetentionAsync(new { jobs = Last(3) });
        await server.RunRetentionAsync();

        Assert.Equal(
            ["bad-1", "bad-4", "bad-5", "bad-6", "good"], await server.ColumnAsync($"{P}/tests?order=name", "name"));
        Assert.Equal((4, 4), (await server.CountRowsAsync("test_sets"), await server.CountRowsAsync("search_pages")));
        await server.ReportAsync(Samples.LogOf("bad-2"), "revision=push-7&job=unit");
        Assert.Equal(["bad-2"], await server.ColumnAsync($"{P}/failures?revision=push-7", "test"));
        Assert.Empty(await server.Storage.VerifyAsync());
    }

    [Theory]
    [BothSizes]
    public async Task OnceEveryJobHasGoneNothingOfThemIsLeft(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await ExpireSomeOfEachKindAsync(server);
        await server.SetRetentionAsync(new { jobs = Last(3) });
        await server.RunRetentionAsync();

        await CommandRun.StartAsync(server, "unpin", "push-1");
        await server.SetRetentionAsync(new { jobs = new { days = 1 } });
        clock.Now += TimeSpan.FromHours(25);
        await PreviewThenRunAsync(server);
        await server.RunRetentionAsync();

        Assert.Equal(0, await server.Storage.CountObjectsAsync());
        string[] emptied =
        [
            "jobs", "blobs", "tests", "test_sets", "test_set_blocks", "signatures", "metric_series", "artifacts",
        ];
        await Assert.AllAsync(
            emptied, async table => Assert.Equal((table, 0), (table, await server.CountRowsAsync(table))));
    }

    [Theory]
    [BothSizes]
    public async Task WhatIsWithinEitherLimitOrStillInTheQueueOrOnAnotherProjectStays(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        foreach (var (name, days) in new[] { ("old", 40), ("queued", 35), ("within-count", 31), ("newest", 2) })
        {
            var query =
                $"revision={name}&job=unit&guid={name}&pushed_at={clock.Now.AddDays(-days).ToUnixTimeSeconds()}";
            await server.ReportAsync(Samples.LogOf(name), query);
            await server.ReportAsync(Samples.LogOf(name), query, "other");
        }

        await server.ExecuteAsync(
            "UPDATE logs SET parse_status = 'pending', due_at = @never WHERE job_id IN (SELECT id FROM jobs WHERE guid = 'queued')",
            new { never = long.MaxValue });
        await server.SetRetentionAsync(
            new { logs = new { days = 30, pushes = 2 }, files = new { days = 30 }, grace_hours = 0 });
        await server.RunRetentionAsync();

        Assert.Equal(["old"], await server.ColumnAsync($"{P}/logs?expired=true", "revision"));
        Assert.Equal(0, await server.TotalAsync("/api/v1/projects/other/logs?expired=true"));
        Assert.Equal(4, await server.Storage.CountObjectsAsync());
    }

    [Theory]
    [BothSizes]
    public async Task AnArtifactWhoseJobNeverComesGoesByTheRuleForFiles(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await server.SubmitAsync(
            $"{P}/artifacts", new { job_guid = "never-sent", name = "sizes", type = "json", blob = "{}" });
        await server.SetRetentionAsync(
            new { logs = new { days = 30, pushes = 2 }, files = new { days = 30 }, grace_hours = 0 });
        await server.RunRetentionAsync();

        Assert.Equal(1, await server.TotalAsync($"{P}/artifacts?waiting=true"));

        clock.Now += TimeSpan.FromDays(31);
        Assert.Equal("0 1", (await PreviewThenRunAsync(server)).Show("logs", "files"));
        Assert.Equal(0, await server.TotalAsync($"{P}/artifacts?waiting=true"));
    }

    [Theory]
    [BothSizes]
    public async Task AStepsLogExpiresOnlyOnceTheStepHasEnded(Size size)
    {
        await using var server = await TestServer.StartAsync(size, MaintenanceSteps.NewClock());
        await server.SubmitAsync($"{P}/jobs", Envelopes.Job("build", "running").With("pushed_at", 1));
        (await server.PostAsync($"{P}/jobs/build/steps/compile/output/stdout?offset=0", "cc -c cart.c\n")).Expect(200);
        var lines = $"{P}/logs/{Assert.Single(await server.ColumnAsync($"{P}/logs", "id"))}/lines";
        await server.SetRetentionAsync(new { jobs = new { days = 1 }, grace_hours = 0 });

        await server.RunRetentionAsync();
        Assert.Contains("cart.c", (await server.GetAsync(lines)).Expect(200).Text);

        await server.SetRetentionAsync(new { jobs = (object?)null, logs = new { days = 1 } });
        (await server.PostAsync($"{P}/jobs/build/steps/compile/finish", new { exit_code = 0 })).Expect(200);
        await server.SettleAsync();
        await server.RunRetentionAsync();
        (await server.GetAsync(lines)).ExpectProblem(410, "expired");
        Assert.Equal(0, await server.Storage.CountObjectsAsync());
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task TheDatabaseFileAndItsWriteAheadLogShrink()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, MaintenanceSteps.NewClock());
        await server.Database.ShrinkAsync(default);
        var empty = FolderSize();
        var random = new Random(1);
        for (var push = 1; push <= 10; push++)
        {
            var tests = Enumerable.Range(0, 400).Select(
                _ => "bad " + string.Join(' ', Enumerable.Range(0, 30).Select(Word)));
            await server.ReportAsync(Samples.LogOf(tests), $"revision=push-{push}&job=unit&pushed_at={push}");
        }

        await server.Database.ShrinkAsync(default);
        var before = FolderSize();
        await server.SetRetentionAsync(new { logs = Last(1), results = Last(1), grace_hours = 0 });
        await server.RunRetentionAsync();
        await server.RunRetentionAsync();

        // A tenth of the data is left.
        Assert.InRange(FolderSize() - empty, 1, (before - empty) / 5);
        Assert.Equal(400, await server.TotalAsync($"{P}/failures"));
        Assert.Empty(await server.Storage.VerifyAsync());

        string Word(int _) => random.GetString("ghijklmnopqrstuvwxyz", 7);

        long FolderSize() =>
            new DirectoryInfo(server.Storage.Folder).EnumerateFiles("*", SearchOption.AllDirectories).Sum(
                file => file.Length);
    }

    [Theory]
    [BothSizes]
    public async Task ImportedCommitsDoNotCountAsPushes(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        await SendAPinnedReleaseAndALaterPushAsync(server);

        Assert.Equal("0 1", (await PreviewThenRunAsync(server)).Show("jobs", "blobs"));
    }

    [Theory]
    [BothSizes]
    public async Task APinKeepsTheBlobsThatItsPushOnlyLinksTo(Size size)
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(size, clock);
        var (inArtifact, inLog, unlinked) = (Picture(1), Picture(2), Picture(3));
        await SendAPinnedReleaseAndALaterPushAsync(server);

        await server.RunRetentionAsync();

        (await server.GetAsync(MaintenanceSteps.BlobPath(unlinked))).Expect(404);
        (await server.GetAsync(MaintenanceSteps.BlobPath(inArtifact))).Expect(200);
        (await server.GetAsync(MaintenanceSteps.BlobPath(inLog))).Expect(200);
    }

    [Fact]
    public async Task NewRulesWaitAnHourAndThenFreeALogThatItsClientSentTwice()
    {
        var clock = MaintenanceSteps.NewClock();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock);
        await server.ReportAsync(Samples.RawLog);
        clock.Now += TimeSpan.FromMinutes(1);
        await server.ReportAsync(Samples.RawLog);
        clock.Now += TimeSpan.FromDays(2);
        (await server.SendAsync(HttpMethod.Patch, $"{P}/retention", new { logs = new { days = 1 } })).Expect(200);

        clock.Now += TimeSpan.FromMinutes(59);
        await server.Service<RetentionWorker>().RunDuePoliciesAsync(default);
        Assert.Null((await server.GetAsync($"{P}/retention")).Json.Text("last_run"));

        // As when a worker found the earlier rules due, and has only now come to this project.
        await Assert.ThrowsAsync<PolicyChangedException>(
            () => server.Service<RetentionRuns>().RunAsync("app", new(), default));
        Assert.Equal(1, await server.Storage.CountObjectsAsync());

        clock.Now += TimeSpan.FromMinutes(1);
        await Eventually.HoldsAsync(
            async () => (await server.GetAsync($"{P}/retention")).Json.Text("last_run") is not null);
        Assert.Equal(0, await server.Storage.CountObjectsAsync());
    }

    [Fact]
    public async Task ADueRunHappensOnceHoweverManyWorkerProcessesThereAre()
    {
        // The sleep keeps the run due for longer than a worker takes to look again. A sequence counts even unfinished runs.
        const string countRuns = """
            CREATE SEQUENCE runs;
            CREATE FUNCTION count_run() RETURNS trigger LANGUAGE plpgsql
                AS $$ BEGIN PERFORM nextval('runs'); PERFORM pg_sleep(3); RETURN NULL; END $$;
            CREATE TRIGGER counted BEFORE UPDATE OF last_run ON retention_policies EXECUTE FUNCTION count_run()
            """;
        await using var api = await TestServer.StartAsync(Size.Scaled, "roles=api");
        using var first = await ServerProcess.StartAsync(api.Storage, AdminToken, "--roles=worker");
        using var second = await ServerProcess.StartAsync(api.Storage, AdminToken, "--roles=worker");
        await api.ExecuteAsync(countRuns);
        await api.ReportAsync(Samples.RawLog, "revision=old&job=unit&pushed_at=1");
        await api.SetRetentionAsync(new { logs = new { days = 1 }, grace_hours = 0 });

        var run = await CommandRun.StartAsync(api, "retention", "run");

        Assert.StartsWith("Removed 1 log, 1 blob of", run.Output);
        Assert.Equal(
            1,
            await api.Database.ReadAsync(session => session.FindAsync<long>("SELECT last_value FROM runs"), default));
    }

    private static object Last(int pushes) => new { pushes };

    private static byte[] Picture(int push) => Samples.RandomBytes(3000, seed: push);

    /// <summary>Its only failure is a crash, which no count of failed tests shows.</summary>
    private static byte[] Log(int push) => Samples.Utf8(push == 2
        ? Samples.LogOf("good") + """{"action": "crash", "test": "bad-2", "signature": "draw()"}"""
        : Samples.LogOf("good", $"bad-{push}"));

    private static async Task SendPushAsync(TestServer server, int push)
    {
        await server.SendJobAsync(
            push, await server.UploadAsync(("raw.log", Log(push)), ("screen.png", Picture(push))));
        await server.SubmitAsync(
            $"{P}/artifacts", new { job_guid = $"job-{push}", name = "sizes", type = "json", blob = "{}" });
        var values = new[] { new { suite = "size", value = push } };
        object measured = push % 2 == 0 ? new { revision = $"push-{push}", values } : new
        {
            job_guid = $"job-{push}",
            values,
        };
        Assert.InRange((await server.PostAsync($"{P}/metrics", measured)).Status, 200, 202);
    }

    private static async Task<JsonElement> PreviewThenRunAsync(TestServer server)
    {
        var objects = await server.Storage.CountObjectsAsync();
        var preview = (await server.PostAsync($"{P}/retention/preview", null)).Expect(200).Json;
        Assert.Equal(objects, await server.Storage.CountObjectsAsync());
        var report = await server.RunRetentionAsync();
        Assert.Null(report.Text("warning"));
        Assert.Equal(preview.Show(Counts), report.Show(Counts));
        return report;
    }

    /// <summary>Push 1 is pinned. Of the others, the last keeps its log, the last two their files, and so on.</summary>
    private static async Task SendSixPushesAndSetRulesAsync(TestServer server)
    {
        for (var push = 1; push <= 6; push++)
        {
            await SendPushAsync(server, push);
        }

        Assert.Equal("The push push-1 is pinned.\n", (await CommandRun.StartAsync(server, "pin", "push-1")).Output);
        await server.SetRetentionAsync(new { logs = Last(1), files = Last(2), results = Last(3), metrics = Last(4) });
    }

    private static async Task ExpireSomeOfEachKindAsync(TestServer server)
    {
        await SendSixPushesAndSetRulesAsync(server);
        await server.RunRetentionAsync();
        server.Clock.Now += TimeSpan.FromHours(25);
        await server.RunRetentionAsync();
    }

    private static async Task SendAPinnedReleaseAndALaterPushAsync(TestServer server)
    {
        var (inArtifact, inLog, unlinked) = (Picture(1), Picture(2), Picture(3));
        var printed = $"TinderboxPrint: <a href='{await server.PutBlobAsync(inLog)}'>screen.png</a>: uploaded\n";
        var details = new
        {
            job_details = new[] { new { value = "dump", url = await server.PutBlobAsync(inArtifact) } },
        };
        await server.PutBlobAsync(unlinked);
        await server.ReportAsync(printed, "revision=release&job=unit&guid=release");
        await server.SubmitAsync(
            $"{P}/artifacts", new { job_guid = "release", name = "Job Info", type = "json", blob = details });
        (await server.SendAsync(HttpMethod.Put, $"{P}/pushes/release/pin")).Expect(200);
        server.Clock.Now += TimeSpan.FromDays(1);
        await server.ReportAsync(Samples.RawLog, "revision=latest&job=unit");
        server.Clock.Now += TimeSpan.FromDays(1);
        await server.SubmitAsync($"{P}/pushes", new { revision = "imported", imported_commit = true });
        await server.SetRetentionAsync(new { jobs = Last(1) });
        server.Clock.Now += TimeSpan.FromDays(2);
    }
}
