using Logherd.Analysis.History;
using Logherd.Analysis.Verdicts;
using static Logherd.Analysis.Tests.Histories;

namespace Logherd.Analysis.Tests;

public class CulpritRangeTests
{
    private static readonly PushKey[] Branch = [.. Enumerable.Range(0, 100).Select(Push).Reverse()];

    [Theory]
    [InlineData(". . A A", "r2")]
    [InlineData(". - - A A", "r1 r2 r3")]
    [InlineData(". I A", "r1 r2")]
    [InlineData(". B A A", "r1 r2")]
    [InlineData(". A A A . A A", "r5")]
    [InlineData("- A A", "r0 r1")]
    public void TheSuspectsAreThePushesSinceTheLastPass(string history, string suspects) =>
        Assert.Equal(suspects, string.Join(' ', Find(history)!.Suspects(Branch).Select(push => push.Revision)));

    [Fact]
    public void AFlakeBesideTheBreakageCannotHideTheTrueCulprit()
    {
        var range = Find($"{Times(". a . . .", 8)} A A A A A A")!;

        Assert.Equal(Push(40), range.FirstFailure.Push);
        Assert.Equal([Push(40), Push(41), Push(42)], range.Suspects(Branch));
        Assert.False(range.MayBeFlake);
    }

    [Fact]
    public void OneFailureOfAFlakyTestMayHaveNoCulprit() => Assert.True(Find($"{Times(". a . . .", 8)} A")!.MayBeFlake);

    [Theory]
    [InlineData(". A .")]
    [InlineData(". A A.")]
    [InlineData(". A B")]
    public void ThereIsNoRangeWhereThePushIsNotBrokenThatWay(string history) => Assert.Null(Find(history));

    [Fact]
    public void TheNextRunHalvesTheRange()
    {
        Assert.Equal(Push(2), Find(". - - - A")!.NextToRun(Branch));
        Assert.Null(Find(". A")!.NextToRun(Branch));
    }

    private static CulpritRange? Find(string history) =>
        CulpritRange.Find(Runs(history), Case(history).Push, Symptom('A'));
}
