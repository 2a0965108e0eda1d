using Logherd.Commands.Ci;

namespace Logherd.Server.Tests;

public sealed class CheckoutTests
{
    [Fact]
    public async Task AHeadThatIsCheckedOutInPlaceOfItsMergeIsComparedWithTheTargetBranch()
    {
        await using var forge = await Forge.StartAsync();
        var pull = forge.ProposeMerged(forge.Push("topic", "notes=1"));
        var checkout = (forge.Start(CiSystem.GitHub, pull) with { IsFullClone = true }).Job().Checkout;
        checkout.Git("switch", "--quiet", "--detach", pull.Head);

        var facts = BuildFacts.Find(checkout.CommandEnvironment);

        Assert.Equal((pull.Head, null, "main"), (facts.Revision, facts.Tested, facts.Base));
        Assert.Equal(forge.TipOf("main"), FindLineage(checkout).ForkPoint);
    }

    [Fact]
    public async Task ABranchSendsItsCommitsDownToTheForkPointUnlessABaseCommitIsGiven()
    {
        await using var forge = await Forge.StartAsync();
        var main = forge.TipOf("main");
        var first = forge.Push("topic", "notes=1").Head;
        var second = forge.Push("topic", "notes=2").Head;
        var checkout = forge.Clone(second, isFull: true);

        var lineage = FindLineage(checkout);

        Assert.Equal(("main", main), (lineage.DefaultBranch, lineage.ForkPoint));
        Assert.Equal([$"{second} {first}", $"{first} {main}"], lineage.Ancestors!);
        Assert.Null(FindLineage(checkout, givenBase: first).ForkPoint);
        Assert.Null(FindLineage(forge.Clone(main, isFull: true)).ForkPoint);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 2)]
    public async Task TheDefaultBranchSendsItsFirstParentsWithAllTheirParents(bool isFullClone, int lines)
    {
        await using var forge = await Forge.StartAsync();
        var before = forge.TipOf("main");
        var topic = forge.Push("topic", "notes=1");
        var main = forge.Land(forge.Enqueue(topic));
        var pipeline = forge.Start(CiSystem.GitHub, main) with { IsFullClone = isFullClone };

        var lineage = FindLineage(pipeline.Job().Checkout);

        Assert.Equal((null, lines), (lineage.ForkPoint, lineage.Ancestors!.Length));
        Assert.Equal($"{main.Head} {before} {topic.Head}", lineage.Ancestors[0]);
    }

    [Fact]
    public async Task ACheckoutSaysNothingOfAnotherRevision()
    {
        await using var forge = await Forge.StartAsync();
        var checkout = forge.Clone(forge.Push("topic", "notes=1").Head, isFull: true);

        var facts = BuildFacts.Find(checkout.CommandEnvironment).About(forge.TipOf("main"));

        Assert.Null(facts.Parents);
        Assert.Equal(new Lineage(null), Lineage.Find(new GitCheckout(checkout.CommandEnvironment), facts, null));
    }

    [Theory]
    [InlineData("https://git.invalid/team/tools.git", false)]
    [InlineData("https://git.invalid/team/shop.git", true)]
    public void AnUnrelatedCommitIsWhatWasTestedOnlyInTheBuildsOwnRepository(string origin, bool isTested)
    {
        using var workspace = new Workspace();
        var head = workspace.Commit("main", origin);
        workspace.Set("GITLAB_CI=true", "CI_PROJECT_PATH=team/shop", $"CI_COMMIT_SHA={Samples.Revision}");

        Assert.Equal(isTested ? head : null, BuildFacts.Find(workspace.CommandEnvironment).Tested);
    }

    private static Lineage FindLineage(Workspace checkout, string? givenBase = null) => Lineage.Find(
        new GitCheckout(checkout.CommandEnvironment), BuildFacts.Find(checkout.CommandEnvironment), givenBase);
}
