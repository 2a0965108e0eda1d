using Logherd.Analysis.Verdicts;
using static Logherd.Analysis.Tests.Histories;

namespace Logherd.Analysis.Tests;

public class BreakageOddsTests
{
    private static readonly BranchRecord MostlyFlakes = new(Pushes: 300, Lasting: 1, Transient: 60);

    [Theory]
    [InlineData(". A . .", 0, 1)]
    [InlineData(". A. . .", 0, 1)]
    [InlineData(". A A .", 1, 0)]
    [InlineData(". A - A", 1, 0)]
    [InlineData(". A . A . B B", 1, 1)]
    [InlineData(". . . A", 0, 0)]
    [InlineData("A A . .", 0, 0)]
    [InlineData(". I . .", 0, 0)]
    public void AFirstFailureIsFollowedToTheTestsNextRun(string history, int lasting, int transient) =>
        Assert.Equal(new BranchRecord(history.Split(' ').Length, lasting, transient), Follow(history));

    [Fact]
    public void APushCountsOnceHoweverManyTestsFailOnIt() =>
        Assert.Equal(new BranchRecord(4, 1, 0), Follow([.. Enumerable.Repeat(". A A .", 50)]));

    [Fact]
    public void OnlyTheLatestFirstFailuresAreFollowed()
    {
        var tests = Enumerable.Range(1, 100).Select(push => $"{Times(".", push)} A {Times(".", 101 - push)}");

        Assert.Equal(new BranchRecord(61, 0, 60), Follow([.. tests]));
    }

    [Fact]
    public void NeighbouringPushesOfALongHistoryLearnFromTheSamePushes()
    {
        var branch = Enumerable.Range(0, 700).Select(Push).ToList();
        var learned = FirstFailures.ToLearnFrom(branch[150..650]);

        Assert.Equal(learned, FirstFailures.ToLearnFrom(branch[155..655]));
        Assert.Equal(Push(640), learned[^1]);
        Assert.Equal(branch[..90], FirstFailures.ToLearnFrom(branch[..90]));
    }

    [Theory]
    [InlineData(0, 0, 0, ". A", "New")]
    [InlineData(8, 0, 3, ". A", "New")]
    [InlineData(300, 20, 40, ". A", "New")]
    [InlineData(300, 1, 60, ". A", "Unknown")]
    [InlineData(300, 1, 60, ". AAA", "New")]
    [InlineData(300, 10, 40, ". b . c . d . e . f . A", "Unknown")]
    [InlineData(300, 10, 40, ". . . . . . . . . . . A", "New")]
    public void AFirstFailureIsNewUnlessMostSuchHaveBeenFlakes(
        int pushes, int lasting, int transient, string history, string verdict)
    {
        var odds = BreakageOdds.OfDefaultBranch(new BranchRecord(pushes, lasting, transient));

        Assert.Equal(verdict, VerdictOn(history, odds).ToString());
    }

    [Fact]
    public void ARareFlakeIsAnExcuseOnlyWhereBreakagesAreRarerStill()
    {
        var history = $"a {Times(".", 300)} A";
        var oftenBroken = BreakageOdds.OfChanges(MostlyFlakes, new ChangeRecord(Pushes: 100, Failing: 50));

        Assert.Equal(Verdict.Flaky, VerdictOn(history, BreakageOdds.OfDefaultBranch(MostlyFlakes)));
        Assert.Equal(Verdict.Unknown, VerdictOn(history, oftenBroken));
    }

    [Theory]
    [InlineData(0, 0, "New")]
    [InlineData(200, 100, "New")]
    [InlineData(200, 36, "Unknown")]
    public void ChangesAreBlamedAsFarAsTheyFailMoreThanTheDefaultBranch(int pushes, int failing, string verdict)
    {
        var odds = BreakageOdds.OfChanges(MostlyFlakes, new ChangeRecord(pushes, failing));

        Assert.Equal(verdict, VerdictOn(". A", odds).ToString());
    }

    private static Verdict VerdictOn(string history, BreakageOdds odds) =>
        PushHealth.Judge([Case(history) with { Odds = odds }])[0].Finding.Verdict;

    private static BranchRecord Follow(params string[] tests)
    {
        var runs = tests.Select(test => Runs(test)).ToList();
        var failures = runs.SelectMany((ofTest, test) => ofTest
            .SelectMany(run => run.Failures, (run, failure) => new PastFailure(run.Push, test, failure.Signature)));
        var pushes = Enumerable.Range(0, tests[0].Split(' ').Length).Select(Push).ToList();
        return new FirstFailures(failures, pushes, isCut: false).Follow(test => [runs[(int)test]]);
    }
}
