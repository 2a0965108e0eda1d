using static Logherd.Server.Tests.CiSystem;

namespace Logherd.Server.Tests;

/// <summary>Runs the <c>logherd</c> lines of the guide's required checks, in real checkouts.</summary>
[Trait("Speed", "Slow")]
public sealed class RequiredCheckTests
{
    private const string Broken = "tests/cart=the total is wrong";
    private static readonly (string Python, int Shard)[] Matrix = [("3.12", 1), ("3.12", 2), ("3.13", 1), ("3.13", 2)];

    private readonly List<string> _onGitHub = RecipeTests.LinesOf("A required check on GitHub");
    private readonly List<string> _forForks = RecipeTests.LinesOf("Pull requests from forks on GitHub");
    private readonly List<string> _onGitLab = RecipeTests.LinesOf("A required check on GitLab");

    [Fact]
    public async Task OnGitHubAnInheritedFailureOpensTheGateOnlyOnceEveryLegHasReported()
    {
        await using var forge = await Forge.StartAsync();
        await RunLegsAsync(forge.Start(GitHub, forge.Push("main", Broken)), Matrix);
        var pull = forge.Start(GitHub, forge.ProposeMerged(forge.Push("topic", "notes=1")));

        await RunLegsAsync(pull, Matrix[..2]);
        Assert.Contains("fewer runs of unit [3.13]", await GateOnGitHubAsync(pull, "failure", exitCode: 3));
        await RunLegsAsync(pull, Matrix[2..3]);
        Assert.Contains("Shard 2/2 of unit [3.13]", await GateOnGitHubAsync(pull, "failure", exitCode: 3));
        await RunLegsAsync(pull, Matrix[3..], attempt: 2);

        Assert.Contains("2 inherited", await GateOnGitHubAsync(pull, "failure", exitCode: 0, attempt: 2));
    }

    [Fact]
    public async Task InAMergeQueueTheEntryBehindABrokenOneIsHeld()
    {
        await using var forge = await Forge.StartAsync();
        await RunLegsAsync(forge.Start(GitHub, forge.Push("main")), Matrix[..2]);
        var ahead = forge.Enqueue(forge.Push("breaks", Broken));
        var harmless = forge.Push("harmless", "notes=1");
        var behind = forge.Start(GitHub, forge.Enqueue(harmless, ahead));
        var alone = forge.Start(GitHub, forge.Enqueue(harmless));

        await RunLegsAsync(forge.Start(GitHub, ahead), Matrix[..2]);
        await RunLegsAsync(behind, Matrix[..2]);
        await RunLegsAsync(alone, Matrix[..2]);

        await GateOnGitHubAsync(behind, "failure", exitCode: 1);
        await GateOnGitHubAsync(alone, "cancelled", exitCode: 3);
        await GateOnGitHubAsync(alone, "success", exitCode: 0);
    }

    [Fact]
    public async Task AForksGateOpensWithoutATokenOnceItsReportsAreSent()
    {
        await using var forge = await Forge.StartAsync();
        var main = forge.Push("main", Broken);
        await RunLegsAsync(forge.Start(GitHub, main), Matrix[..2]);
        var pull = forge.Start(GitHub, forge.ProposeMerged(forge.Push("topic", "notes=1")) with { Fork = "guest" });
        var following = pull with { Trigger = pull.Trigger with { Event = "workflow_run", DefaultTip = main.Head } };
        await GateOnGitHubAsync(pull, "failure", exitCode: 4);

        foreach (var (python, shard) in Matrix[..2])
        {
            var report = following.Job("report").Checkout;
            report.Set($"PYTHON={python}", $"SHARD={shard}", $"RUNNER_TEMP={report.Folder}/temp");
            report.Write("temp/results/unit.xml", CiJob.JUnit(pull.Job(shard: (shard, 2)).Results));
            Assert.Equal(0, (await ShellRun.RunAsync(report, Assert.Single(_forForks))).ExitCode);
        }

        Assert.Contains("1 inherited", await GateOnGitHubAsync(pull, "failure", exitCode: 0, attempt: 2));
    }

    [Fact]
    public async Task OnGitLabAnInheritedFailureOpensTheGateOnlyOnceEveryShardHasReported()
    {
        await using var forge = await Forge.StartAsync();
        var main = forge.Start(GitLab, forge.Push("main", Broken));
        await RunTestsAsync(main.Job(shard: (1, 2)), _onGitLab);
        await RunTestsAsync(main.Job(shard: (2, 2)), _onGitLab);
        var request = forge.Start(GitLab, forge.ProposeMerged(forge.Push("topic", "notes=1")));

        await request.Job("lint").ReportAsync([("style", null)]);
        Assert.Contains("expected job unit", await GateAsync(request.Job("gate"), _onGitLab, exitCode: 3));
        await RunTestsAsync(request.Job(shard: (1, 2)), _onGitLab);
        Assert.Contains("Shard 2/2", await GateAsync(request.Job("gate"), _onGitLab, exitCode: 3));
        await RunTestsAsync(request.Job(shard: (2, 2)), _onGitLab);

        Assert.Contains("1 inherited", await GateAsync(request.Job("gate"), _onGitLab, exitCode: 0));
    }

    /// <summary>The last line of a recipe is its gate, and the others are its test job.</summary>
    private static async Task RunTestsAsync(CiJob job, List<string> recipe)
    {
        var exitCode = job.Results.Exists(result => result.Failure is not null) ? 2 : 0;
        job.Checkout.Write("report", CiJob.JUnit(job.Results));
        ShellRun.AddProgram(job.Checkout, "make", $"mkdir results; cp report results/unit.xml; exit {exitCode}");

        var run = await ShellRun.RunAsync(job.Checkout, string.Join('\n', recipe[..^1]));

        Assert.Equal("", run.Error);
        await job.Pipeline.Forge.Server.SettleAsync();
    }

    /// <returns>What it printed.</returns>
    private static async Task<string> GateAsync(CiJob gate, List<string> recipe, int exitCode)
    {
        var run = await ShellRun.RunAsync(gate.Checkout, recipe[^1]);
        Assert.True(run.ExitCode == exitCode, run.ToString());
        return run.Output;
    }

    private async Task RunLegsAsync(Pipeline pipeline, (string Python, int Shard)[] legs, int attempt = 1)
    {
        foreach (var (python, shard) in legs)
        {
            var job = pipeline.Job(attempt: attempt, shard: (shard, 2));
            job.Checkout.Set($"PYTHON={python}", $"SHARD={shard}");
            await RunTestsAsync(job, _onGitHub);
        }
    }

    private Task<string> GateOnGitHubAsync(Pipeline pipeline, string result, int exitCode, int attempt = 1)
    {
        var gate = pipeline.Job("gate", attempt);
        gate.Checkout.Set($"NEEDS={JsonSerializer.Serialize(new { unit = new { result, outputs = new { } } })}");
        if (pipeline.Trigger.Fork is not null)
        {
            gate.Checkout.Set("LOGHERD_TOKEN=");
        }

        return GateAsync(gate, _onGitHub, exitCode);
    }
}
