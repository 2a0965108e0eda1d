using Logherd.Analysis.Verdicts;
using static Logherd.Analysis.Tests.Histories;

namespace Logherd.Analysis.Tests;

public class InheritanceTests
{
    [Theory]
    [InlineData(". A A", "- - -", "Inherited", "already failed this way on the base (r1)")]
    [InlineData("A - A", "- - -", "Unknown", "has no result on the base (r1); rerun it on r1.")]
    [InlineData("A B A", "- - -", "Unknown", "failed in another way on the base (r1); rerun it on r1.")]
    [InlineData(". - A", ". A A", "Unknown", "On os1 it failed this way on r1")]
    [InlineData(". - A A", "- - - -", "Unknown", "has no result on the base (r1)")]
    [InlineData("A . A", "- - -", "New", "It passed on the base (r1)")]
    public void OnlyThisPlatformOnTheBaselineItselfCanBeAskedFor(
        string history, string otherPlatform, string verdict, string evidence)
    {
        var finding = FindingOn(OnBase(1, Inheritance.FromBaselineOnly, history, otherPlatform));

        Assert.Equal(verdict, finding.Verdict.ToString());
        Assert.Contains(evidence, finding.Evidence, StringComparison.Ordinal);
    }

    [Fact]
    public void AnotherTestCannotSpeakForTheBaselineItself()
    {
        var gap = OnBase(1, Inheritance.FromBaselineOnly, ". - A");
        var other = OnBase(1, Inheritance.FromBaselineOnly, ". A A");

        var verdicts = PushHealth.Judge([gap, other]).Select(judgement => judgement.Finding.Verdict);

        Assert.Equal([Verdict.Unknown, Verdict.Inherited], verdicts);
    }

    [Theory]
    [InlineData(". A A")]
    [InlineData(". - A A")]
    public void NothingIsInheritedFromAGuessAtTheBase(string history)
    {
        var finding = FindingOn(OnBase(1, Inheritance.Never, history));

        Assert.Equal(Verdict.Unknown, finding.Verdict);
        Assert.EndsWith("not known; fetch more history, or give --base.", finding.Evidence, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(". . A A", "New", "It also fails this way on r2, which is ahead of it")]
    [InlineData(". . a A", "New", "It passed on a push ahead of it (r2)")]
    [InlineData(". A . A", "New", "It passed on a push ahead of it (r2)")]
    [InlineData(". - A A", "Unknown", "has no result on the base (r1)")]
    [InlineData(". A A A", "Inherited", "on the base (r1)")]
    [InlineData(". A - A", "Inherited", "on the base (r1)")]
    public void AnEntryAheadInAQueueExcusesNothingAndItsPassEndsAnInheritance(
        string history, string verdict, string evidence)
    {
        var finding = FindingOn(OnBase(1, Inheritance.FromHistory, history) with { Between = [Push(2)] });

        Assert.Equal(verdict, finding.Verdict.ToString());
        Assert.Contains(evidence, finding.Evidence, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(". A . A", ". A . A")]
    [InlineData(". A . A", ". A . .")]
    [InlineData(". AA . A", "- - - -")]
    public void ABreakageThatWasMendedDoesNotComeBackAsAFlake(string history, string otherPlatform) =>
        Assert.True(FindingOn(OnBase(2, Inheritance.FromBaselineOnly, history, otherPlatform)).BlocksGate);

    private static FailureCase OnBase(int order, Inheritance inheritance, params string[] platforms) =>
        Case(platforms) with { Baseline = Push(order), IsBranch = true, Inheritance = inheritance };

    private static Finding FindingOn(FailureCase failureCase) => PushHealth.Judge([failureCase])[0].Finding;
}
