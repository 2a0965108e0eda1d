using Logherd.Analysis.Flakes;
using static Logherd.Analysis.Tests.Histories;

namespace Logherd.Analysis.Tests;

public class FlakinessTests
{
    [Theory]
    [InlineData(". a .", true, 1, 3)]
    [InlineData("A.", true, 1, 2)]
    [InlineData(". A . . A .", true, 2, 6)]
    [InlineData(". A .", false, 1, 3)]
    [InlineData(". A A A .", false, 0, 2)]
    [InlineData(". A A . A A .", false, 0, 3)]
    [InlineData(". A B .", false, 0, 2)]
    [InlineData(". AA . AA .", false, 0, 3)]
    [InlineData(". I . I. i .", false, 0, 4)]
    [InlineData("A . A", false, 0, 1)]
    [InlineData("-", false, 0, 0)]
    public void FlakesAreCountedAndBreakagesAreNot(string history, bool isFlaky, int flakes, int runs)
    {
        var report = Flakiness.Measure(Runs(history));

        Assert.Equal((isFlaky, new Rate(flakes, runs)), (report.IsFlaky, report.Rate));
    }

    [Fact]
    public void EachSymptomHasItsOwnRateAndProof()
    {
        var report = Flakiness.Measure(Runs(". a B. . A ."));

        Assert.Equal(
            [(Symptom('A'), 2), (Symptom('B'), 1)],
            report.Symptoms.Select(each => (each.Symptom, each.Rate.Count)));
        Assert.Equal(
            [FlakeProof.PassedOnRetry, FlakeProof.PassedOnSameRevision, FlakeProof.Scattered],
            report.Flakes.Select(flake => flake.Proof));
    }

    [Fact]
    public void AFlakyTestCanFailTwiceInARowAndCanAlsoBeBroken()
    {
        var report = Flakiness.Measure(Runs($"{Times("a . . .", 5)} A A . A A A A A . B B"));

        Assert.Equal(7, report.Rate.Count);
        Assert.Equal([(5, Push(28)), (2, null)], report.Breakages.Select(each => (each.Runs.Count, each.FixedBy)));
    }

    [Fact]
    public void RankingPrefersMuchEvidenceToAHighRate()
    {
        string[] histories = ["a .", ". A A A .", Times("a . .", 30), Times("a . . . . . . .", 30)];

        var ranked = Flakiness.Rank(histories, history => Flakiness.Measure(Runs(history)));

        Assert.Equal([histories[2], histories[0], histories[3]], ranked);
    }

    [Theory]
    [InlineData(0, 10, 0, 0.2775)]
    [InlineData(5, 10, 0.2366, 0.7634)]
    [InlineData(10, 100, 0.0552, 0.1744)]
    [InlineData(10, 10, 0.7225, 1)]
    [InlineData(0, 0, 0, 1)]
    public void TheIntervalIsWilsons(int count, int runs, double low, double high)
    {
        Assert.Equal(low, new Rate(count, runs).Low, 4);
        Assert.Equal(high, new Rate(count, runs).High, 4);
    }
}
