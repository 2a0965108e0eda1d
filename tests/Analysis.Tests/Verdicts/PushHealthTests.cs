using Logherd.Analysis.History;
using Logherd.Analysis.Verdicts;
using static Logherd.Analysis.Tests.Histories;

namespace Logherd.Analysis.Tests;

public class PushHealthTests
{
    private static readonly string OftenFlaky = Times(". . . . a . . . . .", 6);

    [Theory]
    [InlineData(". A", "New", "It passed on the previous push (r0) and fails here.")]
    [InlineData(". G", "New", "It passed on the previous push (r0) and fails here.")]
    [InlineData(". N", "New", "It passed on the previous push (r0) and fails here.")]
    [InlineData("B A", "New", "It failed in another way on the previous push (r0) and fails here.")]
    [InlineData("A A", "Inherited", "It already failed this way on the previous push (r0).")]
    [InlineData(". A A A", "Inherited", "on the previous push (r2), and has done so since r1.")]
    [InlineData(". A - A", "Inherited", "on an earlier push (r1).")]
    [InlineData(". A I A", "Inherited", "on an earlier push (r1).")]
    [InlineData("A", "Unknown", "no earlier run on this platform to compare it with; rerun it on r0.")]
    [InlineData(". - A", "Unknown", "has no result on the previous push (r1)")]
    [InlineData(". I A", "Unknown", "has no result on the previous push (r1)")]
    [InlineData("A.", "Flaky", "It both failed and passed on this revision.")]
    [InlineData(". a", "Flaky", "It failed, then passed on retry.")]
    [InlineData("A. . A", "Flaky", "It has flaked this way in 1 of 3 runs, most recently on r0.")]
    [InlineData(". A . . A . . A", "Flaky", "It has flaked this way in 2 of 7 runs")]
    [InlineData("a a . a . A A A A", "Inherited", "since r5.")]
    [InlineData(". .AA AAA", "Inherited", "on the previous push (r1).")]
    [InlineData(". A . A", "Unknown", "may have flaked in 1 of 3 runs")]
    [InlineData(". A A A . . A", "New", "It passed on the previous push (r5)")]
    [InlineData(". I", "Infra", "points to the machine")]
    [InlineData("I.", "Infra", "also passed on this revision")]
    [InlineData(". II", "Unknown", "came in 2 jobs of this push")]
    public void AShortHistoryGivesTheVerdictThatAPersonWould(string history, string verdict, string evidence)
    {
        var finding = FindingOn(Case(history));

        Assert.Equal(verdict, finding.Verdict.ToString());
        Assert.Contains(evidence, finding.Evidence, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("A", "Flaky")]
    [InlineData("A A", "Flaky")]
    [InlineData("B", "New")]
    [InlineData("AAA", "Unknown")]
    [InlineData("AAAA", "New")]
    [InlineData("AAA AAA AAA A", "Inherited")]
    public void AFlakyTestIsExcusedOnlyForWhatItsFlakesExplain(string ending, string verdict) =>
        Assert.Equal(verdict, FindingOn(Case($"{OftenFlaky} {ending}")).Verdict.ToString());

    [Fact]
    public void AFailureOfAnotherSubtestIsNewThoughItsMessageIsNot()
    {
        var signature = Symptom('A').Signature;
        TestRun[] runs =
        [
            new(Push(0), 1, [new(10, signature, "case 1")]),
            new(Push(1), 2, [new(11, signature, "case 1"), new(12, signature, "case 2")]),
        ];

        var judgements = PushHealth.Judge([new FailureCase(Push(1), Push(0), [new("os", runs)])]);

        Assert.Equal([(11, Verdict.Inherited), (12, Verdict.New)], judgements.Select(IdAndVerdict));
    }

    [Fact]
    public void ARareFlakeIsNoExcuseForFailingOnEveryPlatformAtOnce()
    {
        var rarelyFlaky = $"a {Times(".", 60)} a {Times(".", 60)}";

        Assert.Equal(Verdict.Flaky, FindingOn(Case($"{rarelyFlaky} A", $"{rarelyFlaky} .")).Verdict);
        Assert.Equal(Verdict.New, FindingOn(Case([.. Enumerable.Repeat($"{rarelyFlaky} A", 3)])).Verdict);
    }

    [Fact]
    public void FlakesOnAnotherPlatformCallForARerunAndExcuseNothing()
    {
        var finding = FindingOn(Case($"{Times(".", 60)} A", $"{OftenFlaky} ."));

        Assert.Equal(Verdict.Unknown, finding.Verdict);
        Assert.Equal([Push(60)], finding.Rerun);
    }

    [Theory]
    [InlineData(". . A", "New")]
    [InlineData(". A A", "Inherited")]
    [InlineData("A A A", "Unknown")]
    [InlineData(". . .", "Unknown")]
    public void AnotherPlatformStandsInForASkippedBaseline(string other, string verdict) =>
        Assert.Equal(verdict, FindingOn(Case(". - A", other)).Verdict.ToString());

    [Theory]
    [InlineData(". - A", ". . A", "New")]
    [InlineData(". - A", ". A A", "Inherited")]
    [InlineData(". - A", "A A A", "Unknown")]
    [InlineData(". - G", ". G G", "Unknown")]
    [InlineData(". . G", ". G G", "New")]
    [InlineData(". . A", ". A A", "New")]
    public void AnotherTestSpeaksOnlyForAGapAndNeverByAGenericMessage(string test, string other, string verdict) =>
        Assert.Equal(verdict, PushHealth.Judge([Case(test), Case(other)])[0].Finding.Verdict.ToString());

    [Fact]
    public void AGapAsksForARunOfTheBaselineAndLinksTheLastPass()
    {
        var finding = FindingOn(Case(". - - A"));

        Assert.Equal([Push(2)], finding.Rerun);
        Assert.Equal(Push(0), Assert.Single(finding.Runs).Push);
        Assert.True(finding.BlocksGate);
    }

    [Theory]
    [InlineData(1, "New")]
    [InlineData(3, "Inherited")]
    [InlineData(5, "New")]
    public void APullRequestIsJudgedAgainstItsBaseAndNotTheTip(int basePush, string verdict)
    {
        var finding = FindingOn(Case(". . A A A . . A") with { Baseline = Push(basePush), IsBranch = true });

        Assert.Equal(verdict, finding.Verdict.ToString());
        Assert.Contains($"the base (r{basePush})", finding.Evidence, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(". - . A", true, "New", "It passed before (r0) and after (r2) the base (r1)")]
    [InlineData(". - A A", true, "Inherited", "fails this way on the next push there (r2)")]
    [InlineData(". - G G", true, "Unknown", "has no result on the base (r1)")]
    [InlineData(". - B A", true, "Unknown", "has no result on the base (r1)")]
    [InlineData(". - A A", false, "Unknown", "has no result on the previous push (r1)")]
    public void WhatFollowsABaseThatWasNotTestedSpeaksForIt(
        string history,
        bool isBranch,
        string verdict,
        string evidence)
    {
        var finding = FindingOn(Case(history) with { Baseline = Push(1), IsBranch = isBranch });

        Assert.Equal(verdict, finding.Verdict.ToString());
        Assert.Contains(evidence, finding.Evidence, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(3, ".", "Flaky")]
    [InlineData(3, "B", "Unknown")]
    [InlineData(30, "B", "Flaky")]
    public void ARareFlakeIsNoExcuseOnAPushThatBrokeSomethingElse(int flakes, string otherTest, string verdict)
    {
        var flaky = Case($"{Times("a", flakes)} {Times(".", 250 - flakes)} A");
        var other = Case($"{Times(".", 250)} {otherTest}");

        Assert.Equal(verdict, PushHealth.Judge([flaky, other])[0].Finding.Verdict.ToString());
    }

    [Theory]
    [InlineData(". A .")]
    [InlineData(". A A A .")]
    public void ABreakageStaysNewAfterALaterPushFixesIt(string history) =>
        Assert.Equal(Verdict.New, FindingOn(Case(history) with { Push = Push(1), Baseline = Push(0) }).Verdict);

    [Fact]
    public void ATestThatThePushAddedIsItsDoing()
    {
        var history = new TestHistory("os", Runs("- A")) { AbsentFromBaseline = true };

        Assert.Equal(Verdict.New, FindingOn(new FailureCase(Push(1), Push(0), [history])).Verdict);
    }

    [Theory]
    [InlineData(". . . A - A", new int[0], false, "Inherited")]
    [InlineData(". . . A - A", new[] { 4 }, true, "New")]
    [InlineData(". . . A - A", new[] { 4 }, false, "Unknown")]
    [InlineData(". . . . - A", new[] { 4 }, false, "New")]
    [InlineData(". - . A - A", new[] { 1, 4 }, false, "Inherited")]
    [InlineData(". - . A - A", new[] { 1, 4 }, true, "New")]
    [InlineData(". - . B - A", new[] { 1, 4 }, false, "Unknown")]
    public void TurningOnAFailingTestBlocksUnlessTheDefaultBranchSkipsItOffAndOn(
        string runs, int[] skips, bool isBranch, string verdict)
    {
        var history = new TestHistory("os", Runs(runs)) { AbsentFromBaseline = true, Skips = [.. skips.Select(Push)] };

        var finding = FindingOn(new FailureCase(Push(5), Push(4), [history]) { IsBranch = isBranch });

        Assert.Equal(verdict, finding.Verdict.ToString());
    }

    [Theory]
    [InlineData(". G", "New")]
    [InlineData("A A", "Inherited")]
    [InlineData("G G", "Unknown")]
    [InlineData("G. . G", "Unknown")]
    [InlineData(". N", "Infra")]
    public void AJobIsNeverExcusedByAGenericMessage(string history, string verdict) =>
        Assert.Equal(verdict, FindingOn(Case(history) with { HasTest = false }).Verdict.ToString());

    [Fact]
    public void TheExitCodeOfABuildSharesTheVerdictOfItsCause()
    {
        RunFailure[] failures = [new(1, Symptom('A').Signature), new(2, Symptom('G').Signature)];
        var history = new TestHistory("os", [new(Push(0), 1, failures), new(Push(1), 2, failures)]);

        var judgements = PushHealth.Judge([new FailureCase(Push(1), Push(0), [history]) { HasTest = false }]);

        Assert.Equal([(1, Verdict.Inherited), (2, Verdict.Inherited)], judgements.Select(IdAndVerdict));
    }

    [Theory]
    [InlineData(". A", true, "Infra")]
    [InlineData(". A", false, "New")]
    [InlineData(". AA", true, "New")]
    [InlineData(". G", true, "New")]
    [InlineData(". N", false, "Infra")]
    [InlineData(". N N", false, "Inherited")]
    [InlineData(". II", false, "Infra")]
    public void AMessageThatStrikesManyTestsAtOnceMayBeAnOutage(string history, bool othersRecovered, string verdict)
    {
        var signature = Symptom(history[^1]).Signature;
        var sightings = Enumerable.Range(0, 4).Select(test => new Sighting(signature, test, test % 2, othersRecovered));

        var finding = FindingOn(Case(history) with { Outages = Outages.Find(sightings) });

        Assert.Equal(verdict, finding.Verdict.ToString());
    }

    [Fact]
    public void ANetworkErrorInTheSameTestsPushAfterPushIsNoOutage()
    {
        var signature = Symptom('N').Signature;
        var sightings = Enumerable.Range(0, 8).Select(i => new Sighting(signature, i / 2, i % 2, false));

        Assert.Null(Outages.Find(sightings).Of(signature));
    }

    [Fact]
    public void AnyHistoryGivesEachFailureAnAnswerThatDoesNotDependOnArrival()
    {
        var random = new Random(7);
        string[] words = [".", ".", ".", "-", "A", "A", "B", "G", "I", "N", "a", "A.", "AA", "AB"];
        for (var i = 0; i < 2000; i++)
        {
            var length = random.Next(1, 9);
            string History() => string.Join(' ', random.GetItems(words, length));
            var failureCase = Case(History(), History()) with { HasTest = random.Chance(0.7) };
            var shuffled = failureCase.Platforms
                .Select(each => each with { Runs = [.. each.Runs.OrderBy(_ => random.Next())] });

            var judgements = PushHealth.Judge([failureCase]);
            var again = PushHealth.Judge([failureCase with { Platforms = [.. shuffled] }]);

            var own = failureCase.Platforms.SelectMany(each => each.Runs).Where(run => run.Push == failureCase.Push);
            Assert.Equal(own.Count(run => !run.Passed), judgements.Count);
            Assert.Equal(judgements.Select(each => each.Finding.Evidence), again.Select(each => each.Finding.Evidence));
            Assert.DoesNotContain(judgements, each => each.Finding is { Verdict: Verdict.Unknown, Rerun: [] });
        }
    }

    private static Finding FindingOn(FailureCase failureCase) => PushHealth.Judge([failureCase])[0].Finding;

    private static (long, Verdict) IdAndVerdict(Judgement judgement) =>
        (judgement.Failure.Id, judgement.Finding.Verdict);
}
