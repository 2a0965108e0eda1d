using static Logherd.Server.Tests.CiSystem;

namespace Logherd.Server.Tests;

/// <summary>A failure is inherited only from the code that the tested commit really stands on.</summary>
public sealed class TestedCodeStories
{
    private const string Broken = "tests/cart=the total is wrong";
    private const string Mended = "tests/cart=ok";

    [Theory]
    [InlineData(GitHub)]
    [InlineData(GitLab)]
    [InlineData(Jenkins)]
    [InlineData(Azure)]
    [InlineData(Buildkite)]
    public async Task ABrokenMergeClosesTheGateThoughTheBranchsOwnBuildPassed(CiSystem system)
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(system, "prices=1");
        var topic = forge.Push("topic", "tests/cart=needs prices");
        var main = await forge.BuildDefaultAsync(system, "prices");
        var own = forge.Start(system, topic);
        await own.Job().TestAsync();
        (await own.GateAsync()).AssertOpen();

        var pull = system == Jenkins ? forge.ProposeMergedByJenkins(topic) : forge.ProposeMerged(topic);
        var merged = forge.Start(system, pull);
        await merged.Job().TestAsync();

        var gate = await merged.GateAsync();
        gate.AssertClosed("new_failures");
        Assert.Equal(
            (topic.Head, pull.Merge, main.Head),
            (gate.Health.Text("revision"), gate.Health.Text("tested"), gate.Health.Text("baseline")));
    }

    [Theory]
    [InlineData(GitHub, false)]
    [InlineData(GitLab, false)]
    [InlineData(Buildkite, true)]
    [InlineData(CircleCi, true)]
    public async Task ABranchThatIsPushedAgainDoesNotInheritFromItself(CiSystem system, bool isFullClone)
    {
        await using var forge = await Forge.StartAsync();
        var main = await forge.BuildDefaultAsync(system);
        await (forge.Start(system, forge.Push("topic", Broken)) with { IsFullClone = isFullClone }).Job().TestAsync();

        var again = forge.Start(system, forge.Push("topic", "notes=1")) with { IsFullClone = isFullClone };
        await again.Job().TestAsync();

        var gate = await again.GateAsync();
        gate.AssertClosed("new_failures");
        Assert.Equal(main.Head, gate.Health.Text("baseline"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AQueueEntryDoesNotInheritFromTheBrokenEntryAhead(bool isFullClone)
    {
        await using var forge = await Forge.StartAsync();
        var main = await forge.BuildDefaultAsync(GitHub);
        var ahead = forge.Enqueue(forge.Push("breaks", Broken));
        await (forge.Start(GitHub, ahead) with { IsFullClone = isFullClone }).Job().TestAsync();

        var entry = forge.Enqueue(forge.Push("harmless", "notes=1"), behind: ahead);
        var behind = forge.Start(GitHub, entry) with { IsFullClone = isFullClone };
        await behind.Job().TestAsync();

        var gate = await behind.GateAsync();
        gate.AssertFailed();
        Assert.Equal(main.Head, gate.Health.Text("baseline"));
    }

    [Fact]
    public async Task ACarOfAMergeTrainDoesNotInheritFromTheBrokenCarAhead()
    {
        await using var forge = await Forge.StartAsync();
        var main = await forge.BuildDefaultAsync(GitLab);
        var ahead = forge.ProposeMerged(forge.Push("breaks", Broken));
        await forge.Start(GitLab, ahead).Job().TestAsync();

        var car = forge.ProposeMerged(forge.Push("harmless", "notes=1"), onto: ahead.Merge);
        var behind = forge.Start(GitLab, car with { EventBase = ahead.Merge });
        await behind.Job().TestAsync();

        var gate = await behind.GateAsync();
        gate.AssertFailed();
        Assert.Equal(main.Head, gate.Health.Text("baseline"));
    }

    [Fact]
    public async Task AQueuesCommitBecomesTheDefaultBranchsWhenThatReachesIt()
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(GitHub);
        var first = forge.Enqueue(forge.Push("one", "one=1"));
        var second = forge.Enqueue(forge.Push("two", "two=2"), behind: first);
        await forge.Start(GitHub, first with { Event = "push" }).Job("lint").TestAsync();
        await forge.Start(GitHub, first).Job().TestAsync();
        await forge.Start(GitHub, second).Job().TestAsync();
        Assert.Equal(first.Branch, (await forge.ReadPushAsync(first)).Text("branch"));

        var landed = forge.Start(GitHub, forge.Land(second));
        await landed.Job().TestAsync();

        Assert.Equal("main", (await forge.ReadPushAsync(first)).Text("branch"));
        Assert.Equal("main", (await forge.ReadPushAsync(second)).Text("branch"));
        Assert.Equal(first.Head, (await landed.GateAsync()).Health.Text("baseline"));
    }

    [Fact]
    public async Task AFailureOfTheEventsBaseIsNoExcuseWhenTheMergedBaseIsMended()
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(GitHub, "prices=1", "tests/cart=needs prices");
        var topic = forge.Push("topic", "prices");
        var lagging = await forge.BuildDefaultAsync(GitHub, "prices");
        var mended = await forge.BuildDefaultAsync(GitHub, "prices=1");

        var pipeline = forge.Start(GitHub, forge.ProposeMerged(topic) with { EventBase = lagging.Head });
        await pipeline.Job().TestAsync();

        var gate = await pipeline.GateAsync();
        gate.AssertFailed();
        Assert.Equal((mended.Head, mended.Head), (gate.Health.Text("base"), gate.Health.Text("baseline")));
    }

    [Fact]
    public async Task AFailureOfTheMergedBaseIsInheritedThoughTheEventsBasePassed()
    {
        await using var forge = await Forge.StartAsync();
        var lagging = await forge.BuildDefaultAsync(GitHub);
        var topic = forge.Push("topic", "notes=1");
        await forge.BuildDefaultAsync(GitHub, Broken);

        var pipeline = forge.Start(GitHub, forge.ProposeMerged(topic) with { EventBase = lagging.Head });
        await pipeline.Job().TestAsync();

        (await pipeline.GateAsync()).AssertOpen("cart inherited");
    }

    /// <param name="system">GitLab names the fork point itself.</param>
    /// <param name="isFullClone">A shallow clone shows one parent.</param>
    /// <param name="commits">How many commits the branch has.</param>
    [Theory]
    [InlineData(Buildkite, true, 3)]
    [InlineData(CircleCi, true, 3)]
    [InlineData(GitLab, false, 3)]
    [InlineData(Jenkins, false, 1)]
    public async Task ABranchInheritsFromItsForkPointThoughMainIsMended(CiSystem system, bool isFullClone, int commits)
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(system);
        var forkPoint = await forge.BuildDefaultAsync(system, Broken);
        forge.Push("topic", "notes=1");
        await forge.BuildDefaultAsync(system, Mended);
        var topic = new Trigger("topic", forge.TipOf("topic"));
        for (var commit = 2; commit <= commits; commit++)
        {
            topic = forge.Push("topic", $"notes={commit}");
        }

        var pipeline = forge.Start(system, forge.Propose(topic)) with { IsFullClone = isFullClone };
        await pipeline.Job().TestAsync();

        var gate = await pipeline.GateAsync();
        gate.AssertOpen("cart inherited");
        Assert.Equal(forkPoint.Head, gate.Health.Text("baseline"));
    }

    [Fact]
    public async Task AShallowCheckoutThatHidesTheForkPointInheritsNothingAndSaysSo()
    {
        await using var forge = await Forge.StartAsync();
        await forge.BuildDefaultAsync(GitHub);
        await forge.BuildDefaultAsync(GitHub, Broken);
        forge.Push("topic", "notes=1");

        var pipeline = forge.Start(GitHub, forge.Push("topic", "notes=2"));
        await pipeline.Job().TestAsync();

        var gate = await pipeline.GateAsync();
        gate.AssertFailed();
        Assert.Contains("Check out more of the history", gate.Health.Text("warnings"));
    }

    [Theory]
    [InlineData("main")]
    [InlineData("topic")]
    public async Task AForksResultsFromAFollowingWorkflowLeaveMainGreen(string branch)
    {
        await using var forge = await Forge.StartAsync();
        var main = await forge.BuildDefaultAsync(GitHub);
        var pull = forge.Propose(forge.Push("of-guest", Broken)) with { Branch = branch, Fork = "guest" };
        var results = forge.Start(GitHub, pull).Job().Results;

        var following = forge.Start(GitHub, pull with { Event = "workflow_run", DefaultTip = main.Head });
        await following.Job("report").ReportAsync(results, "--job", "unit");

        (await forge.Start(GitHub, main).GateAsync()).AssertOpen();
        Assert.Equal([main.Head], await forge.Server.ColumnAsync($"{TestClient.P}/pushes?branch=main", "revision"));
        var gate = await following.GateAsync();
        gate.AssertClosed("new_failures");
        Assert.Equal((pull.Head, $"guest:{branch}"), (gate.Health.Text("revision"), gate.Health.Text("branch")));
    }

    [Fact]
    public async Task APassOfTheDefaultBranchIsNoEvidenceForThePullRequestThatTriggeredIt()
    {
        await using var forge = await Forge.StartAsync();
        var main = await forge.BuildDefaultAsync(GitHub);
        var pull = forge.Propose(forge.Push("topic", Broken)) with { Fork = "guest" };
        var pipeline = forge.Start(GitHub, pull with { Event = "pull_request_target", DefaultTip = main.Head });

        await pipeline.Job().TestAsync();

        Assert.Equal([main.Head, main.Head], await forge.Server.ColumnAsync($"{TestClient.P}/jobs", "revision"));
        Assert.Equal(4, (await pipeline.GateAsync()).Run.ExitCode);

        var onHead = pipeline.Job();
        onHead.Checkout.Git("fetch", "--quiet", "--depth=1", "origin", pull.Head);
        onHead.Checkout.Git("switch", "--quiet", "--detach", pull.Head);
        await onHead.TestAsync();

        var gate = await pipeline.GateAsync();
        gate.AssertClosed("new_failures");
        Assert.Equal((pull.Head, "guest:topic"), (gate.Health.Text("revision"), gate.Health.Text("branch")));
    }

    [Theory]
    [InlineData(GitHub, false)]
    [InlineData(GitLab, false)]
    [InlineData(Jenkins, false)]
    [InlineData(CircleCi, true)]
    public async Task ABranchNamedMainDoesNotTakeOverFromMaster(CiSystem system, bool isFullClone)
    {
        await using var forge = await Forge.StartAsync(defaultBranch: "master");
        await BuildAsync(forge.Push("master"));
        await BuildAsync(forge.Push("main", "notes=1"));
        var master = forge.Push("master", Broken);
        await BuildAsync(master);
        await BuildAsync(forge.Push("main", "notes=2"));

        var gate = await (await BuildAsync(forge.Push("topic", "other=1"))).GateAsync();

        gate.AssertOpen("cart inherited");
        Assert.Equal(master.Head, gate.Health.Text("baseline"));
        Assert.Equal(["master"], await forge.Server.ColumnAsync("/api/v1/projects", "default_branch"));

        async Task<Pipeline> BuildAsync(Trigger push)
        {
            var pipeline = forge.Start(system, push) with { IsFullClone = isFullClone };
            await pipeline.Job().TestAsync();
            return pipeline;
        }
    }
}
