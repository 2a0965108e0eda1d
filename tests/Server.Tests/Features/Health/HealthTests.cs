namespace Logherd.Server.Tests;

public class HealthTests
{
    private const string BrokenBuild =
        "compiling\nsrc/cart.c:12:3: error: unknown type name 'basket'\nmake: *** [all] Error 2\n";

    [Theory]
    [BothSizes]
    public async Task FailuresAreJudgedInPushOrderWhateverTheOrderOfArrival(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(3,
            "old=cart is empty, fresh=no such user, retried~socket shut, disk=No space left on device, added=wrong sum, woken=no lid");
        await app.RunAsync(1, "old, fresh, retried, disk, woken");
        await app.RunAsync(2, "old=cart is empty, fresh, retried, disk, woken-");

        Assert.Equal(
            "added new, disk infra, fresh new, old inherited, retried flaky, woken new", await app.VerdictsAsync(3));
        Assert.Equal("old new", await app.VerdictsAsync(2));
        Assert.Equal("", await app.VerdictsAsync(1));

        var fresh = (await app.HealthAsync(3))
            .GetProperty("failures")
            .EnumerateArray()
            .Single(each => each.Text("test") == "fresh");
        Assert.Equal("It passed on the previous push (p2-rev) and fails here.", fresh.Text("evidence"));
        Assert.Equal(
            "p2-rev", (await server.GetAsync(fresh.GetProperty("links")[0].Text("url")!)).Json.Text("revision"));

        await app.RunAsync(4, "old-, added");
        await app.RunAsync(5, "old=cart is empty, fresh=no such user");
        Assert.Equal("fresh inherited, old new", await app.VerdictsAsync(5));

        var first = new Timeline(server, "first");
        await first.RunAsync(1, "a=cart is empty");
        Assert.Equal("a unknown", await first.VerdictsAsync(1));
        (await server.GetAsync($"{first.Path}/pushes/absent/health")).ExpectProblem(404, "absent");
    }

    [Theory]
    [BothSizes]
    public async Task OnlyAPassOfTheSameTestInTheSameKindOfJobMakesAFlake(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "rerun, matrix, twin, twin, moved, skipped", "job=old");
        await app.RunAsync(1, "matrix", "job=latest");
        await app.RunAsync(2, "rerun=late, matrix=no such module, twin, twin=off by one, skipped=no lid", "job=old");
        await app.RunAsync(2, "rerun, skipped-", "job=old");
        await app.RunAsync(2, "matrix, moved=no way", "job=latest");

        Assert.Equal("matrix new, moved new, rerun flaky, skipped new, twin new", await app.VerdictsAsync(2));
    }

    [Fact]
    public async Task APassInAJobsOtherReportIsARetryOnlyIfThatReportIsAnExtraOne()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        string[][] reportsByPush =
        [
            ["both, once", "both"],
            ["both=no such method, once=late", "both", "once"],
            ["both=no such method, once", "both"],
            ["both=no such method, once", "both", "both"],
        ];
        foreach (var (push, reports) in reportsByPush.Index())
        {
            foreach (var report in reports)
            {
                await app.RunAsync(push, report, $"job=unit&guid=g{push}");
            }
        }

        Assert.Equal(["once 1 5"], await app.RowsAsync("flaky?test=once", "test", "flakes", "runs"));
        Assert.Equal(["both 1"], await app.RowsAsync("flaky?test=both", "test", "passed_on_retry"));
        Assert.Equal("both flaky", await app.VerdictsAsync(3));
        Assert.Equal("both inherited", await app.VerdictsAsync(2));
        Assert.Equal("both new, once flaky", await app.VerdictsAsync(1));
    }

    [Theory]
    [BothSizes]
    public async Task ABranchIsJudgedAgainstItsBaseOrElseItsOwnPushesOrElseTheMainLine(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a, b", "job=unit&branch=main");
        await app.RunAsync(2, "a=no cart, b", "job=unit&branch=main");
        const string both = "a=no cart, b=no user";
        await app.RunAsync(3, both, "job=unit&branch=topic&base=main");
        await app.RunAsync(4, both, "job=unit&branch=topic&base=origin/main");
        await app.RunAsync(5, both, "job=unit&base=p1-rev");
        await app.RunAsync(6, both, "job=unit&branch=loose");
        await app.RunAsync(7, both, "job=unit&branch=loose");
        await app.RunAsync(8, both, "job=unit&branch=lost&base=nowhere");
        await app.RunAsync(9, both, "job=unit&branch=main&base=main");

        Assert.Equal("a inherited, b new", await app.VerdictsAsync(3));
        Assert.Equal("a inherited, b new", await app.VerdictsAsync(4));
        Assert.Equal("a new, b new", await app.VerdictsAsync(5));
        Assert.Equal("a inherited, b new", await app.VerdictsAsync(6));
        Assert.Equal("a inherited, b inherited", await app.VerdictsAsync(7));
        Assert.Equal("a unknown, b unknown", await app.VerdictsAsync(8));
        Assert.Contains("nowhere", (await app.HealthAsync(8)).Text("warnings"));
        Assert.Equal("a inherited, b new", await app.VerdictsAsync(9));
        Assert.Equal(["p2-rev p3-rev"], await app.RowsAsync("pushes/p4-rev/culprits?test=b", "last_good", "first_bad"));
    }

    [Theory]
    [BothSizes]
    public async Task AJobThatFailsOutsideItsTestsIsJudgedAndClusteredByItsCauseLine(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.SendAsync(1, "compiling\ndone\n", "job=build");
        await app.SendAsync(2, BrokenBuild, "job=build");
        await app.RunAsync(2, "lint", "job=build");
        await app.SendAsync(3, BrokenBuild.Replace("12:3", "40:9"), "job=build");

        Assert.Equal("build new", await app.VerdictsAsync(2));
        Assert.Equal("build inherited", await app.VerdictsAsync(3));
        Assert.Contains("basket", (await app.HealthAsync(3)).GetProperty("failures")[0].Text("message"));
        Assert.Equal(
            ["2 0 p3-rev"], await app.RowsAsync("clusters?text__contains=basket", "count", "tests", "last_revision"));
        Assert.Equal(["p1-rev p2-rev"], await app.RowsAsync("pushes/p3-rev/culprits", "last_good", "first_bad"));

        var shards = new Timeline(server, "shards");
        await shards.SendAsync(1, "compiling carts\n", "job=build");
        await shards.SendAsync(1, "compiling users\n", "job=build");
        await shards.SendAsync(2, BrokenBuild, "job=build");
        await shards.SendAsync(2, "compiling users\n", "job=build");
        Assert.Equal("build new", await shards.VerdictsAsync(2));
        await shards.SendAsync(2, "compiling carts\n", "job=build");
        Assert.Equal("build flaky", await shards.VerdictsAsync(2));

        await server.EventAsync(Samples.Build(("status", 2)));
        var silent =
            (await server.GetAsync($"{app.Path}/pushes/{Samples.Revision}/health")).Json.GetProperty("failures")[0];
        Assert.Equal(("job", "busted", true), (silent.Text("kind"), silent.Text("status"), silent.Flag("blocks_gate")));
    }

    [Fact]
    public async Task AJobThatSendsOnlyItsErrorsPassedTheTestsThatItDoesNotName()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.SendAsync(1, Samples.ErrorSummary.Replace("login.js", "other.js"), "job=unit");
        await app.SendAsync(2, Samples.ErrorSummary, "job=unit");

        Assert.Equal("login.js new", await app.VerdictsAsync(2));
    }

    [Fact]
    public async Task TheGateOpensOnlyOnAWholeAnswerWithNothingNewOrUnknown()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a");
        await app.RunAsync(2, "a=no cart");
        await app.RunAsync(3, "a=no cart");
        await app.RunAsync(4, "a");
        (await server.PostAsync($"{app.Path}/reports?revision=p4-rev&job=e2e&wait=true", "<testsuite><testcase"))
            .Expect(422);
        await server.EventAsync(Samples.Build(("status", 0), ("logurl", "http://127.0.0.1:1/log.txt")));

        var closed = await GateAsync("p2-rev");
        Assert.Equal(1, closed.ExitCode);
        Assert.Contains("It passed on the previous push", closed.Output);
        Assert.Equal(0, (await GateAsync("p1-rev")).ExitCode);
        Assert.Equal(0, (await GateAsync("p3-rev")).ExitCode);
        Assert.Equal(1, (await GateAsync("p4-rev")).ExitCode);
        Assert.Equal(1, (await GateAsync(Samples.Revision)).ExitCode);
        Assert.Equal(4, (await GateAsync("absent")).ExitCode);

        var quarantine =
            new { test = "a", owner = "carts", reason = "being rewritten", ends_at = DateTimeOffset.UtcNow.AddDays(3) };
        (await server.PostAsync($"{app.Path}/quarantines", quarantine)).Expect(201);
        Assert.Equal(0, (await GateAsync("p2-rev")).ExitCode);

        Task<CommandRun> GateAsync(string revision) =>
            CommandRun.StartAsync(server, "gate", revision, "--project", "app");
    }

    [Theory]
    [BothSizes]
    public async Task AJobThatDidNotRunToItsEndKeepsTheGateClosed(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "a=no cart");
        string[] results = ["usercancel", "retry", "superseded", "failure", "skipped"];
        foreach (var result in results)
        {
            await SubmitAsync(2, guid: result, name: result, result);
        }

        var cancelled = await GateAsync(2);
        Assert.Equal(3, cancelled.ExitCode);
        Assert.Contains("no result from failure (failure) and 3 more", cancelled.Output);
        Assert.True((await app.HealthAsync(2)).Flag("blocks_gate"));
        foreach (var name in results)
        {
            await SubmitAsync(2, guid: $"rerun-{name}", name, "success");
        }

        Assert.Equal(0, (await GateAsync(2)).ExitCode);

        await SubmitAsync(3, guid: "died", name: "unit", "exception");
        await app.RunAsync(3, "a=no cart", "job=unit&guid=died");
        Assert.Equal("a inherited, unit unknown", await app.VerdictsAsync(3));

        await SubmitAsync(4, guid: "bailed", name: "unit", "success");
        await app.SendAsync(4, "TAP version 13\n1..3\nok 1 - b\nBail out! no database\n", "job=unit&guid=bailed");
        Assert.Equal("unit unknown", await app.VerdictsAsync(4));

        await SubmitAsync(5, guid: "gate", name: "gate", result: null);
        (await server.PostAsync($"{app.Path}/jobs/gate/steps/wait/output/stdout?offset=0", "waiting\n")).Expect(200);
        Assert.Equal(3, (await GateAsync(5)).ExitCode);
        Assert.Equal(0, (await GateAsync(5, "--logs-only")).ExitCode);
        var waited = await CommandRun.StartAsync(server, "gate", Timeline.Revision(5), "--timeout", "1");
        Assert.StartsWith("logherd: Waiting up to 1 second for 1 unfinished job.", waited.Error);

        async Task SubmitAsync(int push, string guid, string name, string? result)
        {
            var job = new { job_guid = guid, name, state = result is null ? "running" : "completed", result };
            var envelope = new { revision = Timeline.Revision(push), pushed_at = Timeline.TimeOf(push), job };
            (await server.PostAsync($"{app.Path}/jobs", new[] { envelope })).Expect(200);
        }

        Task<CommandRun> GateAsync(int push, params string[] flags) =>
            CommandRun.StartAsync(server, ["gate", Timeline.Revision(push), "--project", "app", "--timeout", "0", .. flags]);
    }

    [Fact]
    public async Task TheGateWaitsForLogsAndStaysClosedWhileTheyArePending()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);
        await using var server = await TestServer.StartAsync(storage, "roles=api");
        (await server.PostAsync($"{TestClient.P}/reports?revision=r1&job=unit", Samples.LogOf("a"))).Expect(202);

        Assert.True((await server.GetAsync($"{TestClient.P}/pushes/r1/health")).Json.Flag("pending"));
        Assert.Equal(
            3, (await CommandRun.StartAsync(server, "gate", "r1", "--project", "app", "--timeout", "0")).ExitCode);

        var waiting = CommandRun.StartAsync(server, "gate", "r1", "--project", "app", "--timeout", "60");
        await using var worker = await TestServer.StartAsync(storage, "roles=worker");
        Assert.Equal(0, (await waiting).ExitCode);
    }
}
