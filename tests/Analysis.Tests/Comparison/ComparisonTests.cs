using Logherd.Analysis.Comparison;
using static Logherd.Analysis.Comparison.ComparedOutcome;

namespace Logherd.Analysis.Tests;

public class ComparisonTests
{
    [Fact]
    public void EachKindOfChangeIsListed()
    {
        ComparedResult<string>[] before =
        [
            Result("breaks", Passed), Result("broken", Failed), Result("heals", Failed), Result("removed", Passed),
            Result("disabled", Failed), Result("slows", Passed, 200), Result("tiny", Passed, 2),
            Result("flakes", Passed),
        ];
        ComparedResult<string>[] after =
        [
            Result("breaks", Failed), Result("broken", Failed), Result("heals", Passed), Result("fresh", Failed),
            Result("disabled", Skipped), Result("slows", Passed, 400), Result("tiny", Passed, 20),
            Result("flakes", Failed), Result("flakes", Passed),
        ];

        var changes = ResultComparison.Compare(before, after).Select(change => $"{change.Kind} {change.Test}");

        Assert.Equal(
            [
                "NewlyFailing breaks", "NewlyFailing fresh", "StillFailing broken", "Fixed heals", "Added fresh",
                "Gone removed", "NewlySkipped disabled", "Slower slows",
            ],
            changes);
    }

    [Fact]
    public void OneStalledRepeatDoesNotMakeATestSlower() => Assert.Empty(ResultComparison.Compare(
        [Result("t", Passed, 200)], [Result("t", Passed, 9000), Result("t", Passed, 210), Result("t", Passed, 190)]));

    [Fact]
    public void AStepInDurationIsTracedToItsPush()
    {
        var slowdown = Slowdown.Find(Timings(seed: 1, push => push < 40 ? 1000 : 1500))!;

        Assert.Equal(Histories.Push(40), slowdown.Since.Push);
        Assert.InRange(slowdown.AddedMs, 400, 600);
    }

    [Fact]
    public void ASteadyDriftIsASlowdown() =>
        Assert.NotNull(Slowdown.Find(Timings(seed: 1, push => 1000 + (push * 15))));

    [Fact]
    public void StallsAreNoSlowdown()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            Assert.Null(Slowdown.Find(Timings(seed, push => push % 19 == 0 ? 30_000 : 1000)));
        }
    }

    [Fact]
    public void ASpeedUpIsNoSlowdown()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            Assert.Null(Slowdown.Find(Timings(seed, push => push < 30 ? 2000 : 1000)));
        }
    }

    [Fact]
    public void ASlowSpellThatEndedIsNoSlowdown()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            Assert.Null(Slowdown.Find(Timings(seed, push => push is > 20 and < 52 ? 2000 : 1000)));
        }
    }

    [Fact]
    public void AFewMillisecondsAreNoSlowdown()
    {
        for (var seed = 0; seed < 30; seed++)
        {
            Assert.Null(Slowdown.Find(Timings(seed, push => push < 30 ? 2 : 8)));
        }
    }

    [Fact]
    public void NoTimingsAreNoSlowdown()
    {
        Assert.Null(Slowdown.Find([]));
    }

    private static ComparedResult<string> Result(string test, ComparedOutcome outcome, double? durationMs = null) =>
        new(test, JobId: 1, outcome, durationMs);

    /// <summary>Sixty pushes, newest first, each within a tenth of its level.</summary>
    private static IEnumerable<TimedRun> Timings(int seed, Func<int, double> level)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, 60)
            .Select(push => new TimedRun(Histories.Push(push), push, level(push) * (0.9 + (random.NextDouble() / 5))))
            .Reverse();
    }
}
