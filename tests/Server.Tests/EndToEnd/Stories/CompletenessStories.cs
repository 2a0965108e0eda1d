using static Logherd.Server.Tests.CiSystem;

namespace Logherd.Server.Tests;

/// <summary>What is missing, cut short or unreadable is never a pass, and only its own rerun makes up for it.</summary>
public sealed class CompletenessStories
{
    private const string Broken = "tests/cart=the total is wrong";

    [Theory]
    [InlineData(GitLab)]
    [InlineData(Azure)]
    public async Task AShardThatCrashedClosesTheGateUntilItIsRunAgain(CiSystem system)
    {
        await using var forge = await Forge.StartAsync();
        var pipeline = await StartShardedAsync(forge, system);

        var crashing = pipeline.Job(shard: (2, 2));
        await crashing.UploadAsync("report.xml", CiJob.JUnit(crashing.Results), "--exit-code", "139");

        await AssertOnlyItsRerunOpensAsync(pipeline, "crashed");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task AShardThatWasCancelledClosesTheGateUntilItIsRunAgain()
    {
        await using var forge = await Forge.StartAsync();
        var pipeline = await StartShardedAsync(forge, Buildkite);

        var checkout = pipeline.Job(shard: (2, 2)).Checkout;
        using var shell = new ShellRun(checkout, "exec logherd run -- sh -c 'echo testing; exec sleep 600'");
        await Eventually.HoldsAsync(() => shell.Output.Contains("testing"));
        await ShellRun.RunAsync(checkout, $"kill -TERM {shell.Id}");
        await shell.FinishAsync();

        await AssertOnlyItsRerunOpensAsync(pipeline, "no_result");
    }

    [Theory]
    [InlineData(CircleCi)]
    [InlineData(Buildkite)]
    [InlineData(GitLab)]
    [InlineData(Azure)]
    public async Task AShardThatNeverReportsClosesTheGateUntilItDoes(CiSystem system)
    {
        await using var forge = await Forge.StartAsync();
        var pipeline = await StartShardedAsync(forge, system);

        await AssertOnlyItsRerunOpensAsync(pipeline, "missing_shard");
    }

    [Fact]
    public async Task APassInOneWorkflowIsNoRerunOfAJobOfItsNameInAnother()
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(GitHub);
        var pull = forge.ProposeMerged(forge.Push("topic", "notes=1"));
        var failing = forge.Start(GitHub, pull);
        await failing.Job().ReportAsync([("cart", "the total is wrong"), ("login", null), ("search", null)]);

        var other = forge.Start(GitHub, pull) with { Workflow = "nightly" };
        await other.Job().TestAsync();

        (await other.GateAsync()).AssertFailed();
        await failing.Job(attempt: 2).TestAsync();
        (await other.GateAsync()).AssertOpen("cart flaky");
    }

    /// <param name="system">GitHub does not tell the legs of a matrix apart.</param>
    /// <param name="failing">The system's name for the leg that fails.</param>
    /// <param name="passing">Its name for the other.</param>
    [Theory]
    [InlineData(GitHub, "unit", "unit")]
    [InlineData(GitLab, "unit: [3.12]", "unit: [3.13]")]
    public async Task APassOfOneLegIsNoRerunOfAnotherWithItsName(CiSystem system, string failing, string passing)
    {
        await using var forge = await Forge.StartAsync();
        var main = forge.Start(system, forge.Push("main"));
        await main.Job(failing).TestAsync("--job", "unit");
        await main.Job(passing).TestAsync("--job", "unit");

        var pipeline = forge.Start(system, forge.ProposeMerged(forge.Push("topic", "notes=1")));
        await pipeline.Job(failing)
            .ReportAsync([("cart", "the total is wrong"), ("login", null), ("search", null)], "--job", "unit");
        await pipeline.Job(passing).TestAsync("--job", "unit");

        (await pipeline.GateAsync()).AssertFailed();
    }

    [Fact]
    public async Task ARunThatStopsAtAnInheritedFailureLeavesTheRestUntested()
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(GitLab);
        await forge.BuildDefaultAsync(GitLab, Broken);
        var pipeline = forge.Start(GitLab, forge.Propose(forge.Push("topic", "tests/search=nothing is found")));

        var job = pipeline.Job();
        await job.ReportAsync(job.Results[..1]);

        var gate = await pipeline.GateAsync();
        gate.AssertClosed("tests_not_run");
        Assert.Equal("""["login","search"]""", Assert.Single(gate.Rows("tests_not_run")).Text("tests"));
    }

    [Fact]
    public async Task DeletingATestStaysGreenAndIsListed()
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(Azure);
        var pipeline = forge.Start(Azure, forge.ProposeMerged(forge.Push("topic", "tests/login")));

        await pipeline.Job().TestAsync();

        (await pipeline.GateAsync()).AssertOpen();
        var health = await pipeline.Job().Checkout.RunAsync("health");
        Assert.Contains("not run   1 test that ran before (unit)\n          login\n", health.Output);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ANetworkFailureBeforeAnyTestClosesTheGateUntilARerun()
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(GitHub);
        var pipeline = forge.Start(GitHub, forge.ProposeMerged(forge.Push("topic", "notes=1")));

        await pipeline.Job().RunAsync(
            "fatal: unable to access 'https://git.invalid/lib.git/': Could not resolve host: git.invalid",
            report: null,
            exitCode: 128);

        (await pipeline.GateAsync()).AssertClosed("infrastructure");
        await pipeline.Job(attempt: 2).TestAsync();
        Assert.Equal(0, (await pipeline.GateAsync()).Run.ExitCode);
    }

    [Theory]
    [InlineData("results.xml", "<outcomes><check id='cart' verdict='broken'/></outcomes>")]
    [InlineData("results.json", """{"checks": [{"id": "cart", "verdict": "broken"}]}""")]
    public async Task AnOnlyReportOfAnUnknownFormatClosesTheGate(string file, string content)
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(CircleCi);
        var pipeline = forge.Start(CircleCi, forge.Push("topic", Broken));
        await pipeline.Job("lint").ReportAsync([("style", null)]);

        await pipeline.Job().UploadAsync(file, content);

        (await pipeline.GateAsync()).AssertClosed("unreadable");
    }

    [Theory]
    [InlineData(GitHub)]
    [InlineData(GitLab)]
    [InlineData(CircleCi)]
    public async Task APassingRerunMakesUpForAnEmptyUpload(CiSystem system)
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(system);
        var pipeline = forge.Start(system, forge.Push("topic", "notes=1"));
        Assert.Equal(1, (await pipeline.Job().Checkout.RunAsync("upload", "results/*.xml")).ExitCode);
        (await pipeline.GateAsync()).AssertClosed("unreadable");

        await pipeline.Job(attempt: 2).TestAsync();

        var gate = await pipeline.GateAsync();
        Assert.Equal((0, "passed"), (gate.Run.ExitCode, gate.Health.Text("outcome")));
    }

    /// <summary>A branch of which the first of two shards has passed.</summary>
    private static async Task<Pipeline> StartShardedAsync(Forge forge, CiSystem system)
    {
        var main = forge.Start(system, forge.Push("main"));
        await main.Job(shard: (1, 2)).TestAsync();
        await main.Job(shard: (2, 2)).TestAsync();
        var pipeline = forge.Start(system, forge.Push("topic", "notes=1"));
        await pipeline.Job(shard: (1, 2)).TestAsync();
        return pipeline;
    }

    private static async Task AssertOnlyItsRerunOpensAsync(Pipeline pipeline, string reason)
    {
        (await pipeline.GateAsync()).AssertClosed(reason);
        await pipeline.Job(attempt: 2, shard: (1, 2)).TestAsync();
        (await pipeline.GateAsync()).AssertClosed(reason);

        await pipeline.Job(attempt: 2, shard: (2, 2)).TestAsync();

        var gate = await pipeline.GateAsync();
        Assert.Equal((0, "passed"), (gate.Run.ExitCode, gate.Health.Text("outcome")));
    }
}
