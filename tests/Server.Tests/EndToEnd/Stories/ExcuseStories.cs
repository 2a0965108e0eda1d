using static Logherd.Server.Tests.CiSystem;

namespace Logherd.Server.Tests;

/// <summary>An excuse, or an override, is for one failure and covers no other.</summary>
public sealed class ExcuseStories
{
    private const string Broken = "tests/cart=the total is wrong";
    private const string PytestFailure = "FAILED tests/test_shop.py::cart - the total is wrong";
    private const string PytestSummary = "========== 1 failed, 2 passed in 0.31s ==========";

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task PytestStoppingAtAnInheritedFailureClosesTheGateThoughTheBaseStoppedThereToo()
    {
        const string output = $"""
            {PytestFailure}
            !!!!!!!!!!!!!!!!!!!!!!!!!! stopping after 1 failures !!!!!!!!!!!!!!!!!!!!!!!!!!!
            ========== 1 failed in 0.11s ==========
            """;
        await using var forge = await Forge.StartAsync();
        var main = forge.Start(GitHub, forge.Push("main", Broken)).Job();
        await main.RunAsync(output, CiJob.JUnit(main.Results[..1]), exitCode: 1);
        var pipeline = forge.Start(GitHub, forge.ProposeMerged(forge.Push("topic", "tests/search=nothing is found")));

        var job = pipeline.Job();
        await job.RunAsync(output, CiJob.JUnit(job.Results[..1]), exitCode: 1);

        var gate = await pipeline.GateAsync();
        Assert.Contains("cart inherited", gate.Verdicts);
        gate.AssertClosed("tests_not_run");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ACoverageThresholdNeedsAnExcuseOfItsOwn()
    {
        const string coverage = "FAIL Required test coverage of 90% not reached. Total coverage: 71.43%";
        await using var forge = await Forge.StartAsync();
        await RunAsync(forge.Start(GitLab, forge.Push("main", Broken)), $"{PytestFailure}\n{PytestSummary}");
        var harmless = forge.Start(GitLab, forge.ProposeMerged(forge.Push("harmless", "notes=1")));
        var untested = forge.Start(GitLab, forge.ProposeMerged(forge.Push("untested", "refunds=1")));

        await RunAsync(harmless, $"{PytestFailure}\n{PytestSummary}");
        await RunAsync(untested, $"{coverage}\n{PytestFailure}\n{PytestSummary}");

        (await harmless.GateAsync()).AssertOpen("cart inherited");
        (await untested.GateAsync()).AssertFailed();
    }

    /// <param name="changesOfMain">With or without a failure that the branch inherits.</param>
    [Theory]
    [InlineData]
    [InlineData(Broken)]
    [Trait("Speed", "Slow")]
    public async Task AJestFileThatDidNotLoadClosesTheGateThoughTheReportLeavesItOut(params string[] changesOfMain)
    {
        const string output = """
            FAIL tests/refunds.test.js
              ● Test suite failed to run

                Cannot find module '../refunds' from 'tests/refunds.test.js'

            """;
        await using var forge = await Forge.StartAsync();
        var inherited = changesOfMain.Length == 0
            ? ""
            : "FAIL tests/cart.test.js\n  ● cart\n\n    the total is wrong\n";
        await RunAsync(forge.Start(Buildkite, forge.Push("main", changesOfMain)), inherited);
        var pipeline = forge.Start(Buildkite, forge.Propose(forge.Push("topic", "refunds.test.js=1")));

        var job = pipeline.Job();
        await job.RunAsync(inherited + output, CiJob.JUnit(job.Results), exitCode: 1);

        (await pipeline.GateAsync()).AssertFailed();
    }

    [Fact]
    public async Task AFailureInChromiumIsNoExcuseForOneInFirefox()
    {
        const string failure = "expect(locator).toBeVisible() failed";
        await using var forge = await Forge.StartAsync();
        await TestAsync(forge.Push("main"), chromium: null, firefox: null);
        await TestAsync(forge.Push("main", "layout=1"), chromium: failure, firefox: null);

        var harmless = await TestAsync(forge.ProposeMerged(forge.Push("harmless", "notes=1")), failure, firefox: null);
        var worse = await TestAsync(forge.ProposeMerged(forge.Push("worse", "layout=2")), failure, firefox: failure);

        Assert.Equal(0, (await harmless.GateAsync()).Run.ExitCode);
        (await worse.GateAsync()).AssertClosed("new_failures");

        // Playwright writes a suite for each file and project, with the project as its host name.
        async Task<Pipeline> TestAsync(Trigger trigger, string? chromium, string? firefox)
        {
            var suites = new[] { (Project: "chromium", Failure: chromium), (Project: "firefox", Failure: firefox) }
                .Select(run => CiJob.JUnit([("cart", run.Failure), ("login", null)], $"hostname='{run.Project}'")
                    .Replace("<testsuite ", "<testsuite name='shop.spec.ts' ")
                    .Replace("<testcase ", "<testcase classname='shop.spec.ts' "));
            var pipeline = forge.Start(GitHub, trigger);
            await pipeline.Job("e2e").UploadAsync(
                "report.xml",
                $"<testsuites id='' name=''>{string.Concat(suites)}</testsuites>",
                $"--exit-code={(chromium is null ? 0 : 1)}");
            return pipeline;
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task AFlakeWithOneStatusCodeIsNoExcuseForAnotherOnEveryTry()
    {
        await using var forge = await Forge.StartAsync();
        for (var push = 1; push <= 9; push++)
        {
            var main = forge.Start(GitHub, forge.Push("main"));
            await TryAsync(main, push % 3 == 2 ? ["assert 503 == 200", null] : [null]);
        }

        var flaking = forge.Start(GitHub, forge.ProposeMerged(forge.Push("harmless", "notes=1")));
        await TryAsync(flaking, ["assert 503 == 200"]);
        var broken = forge.Start(GitHub, forge.ProposeMerged(forge.Push("breaks", "handler=1")));
        await TryAsync(broken, ["assert 500 == 200", "assert 500 == 200", "assert 500 == 200"]);

        (await flaking.GateAsync()).AssertOpen("cart flaky");
        (await broken.GateAsync()).AssertFailed();

        static async Task TryAsync(Pipeline pipeline, string?[] failures)
        {
            foreach (var (index, failure) in failures.Index())
            {
                await pipeline.Job(attempt: index + 1).ReportAsync([("cart", failure), ("login", null)]);
            }
        }
    }

    [Fact]
    public async Task AnOverrideIsRecordedWithWhoAndWhyAndDoesNotCoverWhatFailsLater()
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(GitHub);
        var pipeline = forge.Start(GitHub, forge.ProposeMerged(forge.Push("topic", Broken)));
        await pipeline.Job().TestAsync();
        (await pipeline.GateAsync()).AssertClosed("new_failures");
        var laptop = forge.Clone(pipeline.Trigger.Head, isFull: true);
        laptop.Set($"LOGHERD_TOKEN={await forge.Server.CreateTokenAsync("app", "write")}");

        var overridden =
            await laptop.RunAsync("override", pipeline.Trigger.Head, "--reason", "The test is out of date");

        Assert.Matches("override  By write token at .*: The test is out of date\n", overridden.Output);
        var gate = await pipeline.GateAsync();
        gate.AssertOpen("cart new", outcome: "overridden");
        var record = Assert.Single(gate.Rows("overrides"));
        Assert.Equal(("write token", "The test is out of date"), (record.Text("who"), record.Text("reason")));
        Assert.EndsWith("\toverridden\n", (await laptop.RunAsync("pushes", "--branch", "topic")).Output);

        await pipeline.Job(attempt: 2).ReportAsync([("cart", "the total is wrong"), ("login", null), ("search", null)]);
        Assert.Equal(0, (await pipeline.GateAsync()).Run.ExitCode);
        await pipeline.Job("e2e").ReportAsync([("checkout", "the button is gone")]);
        (await pipeline.GateAsync()).AssertFailed();
    }

    private static Task RunAsync(Pipeline pipeline, string output)
    {
        var job = pipeline.Job();
        var hasFailed = job.Results.Exists(result => result.Failure is not null);
        return job.RunAsync(output, CiJob.JUnit(job.Results), exitCode: hasFailed ? 1 : 0);
    }
}
