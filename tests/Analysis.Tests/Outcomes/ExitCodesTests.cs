using Logherd.Analysis.Outcomes;

namespace Logherd.Analysis.Tests;

public class ExitCodesTests
{
    [Theory]
    [InlineData(1, 4, true)]
    [InlineData(101, 4, true)]
    [InlineData(4, 4, true)]
    [InlineData(255, 400, true)]
    [InlineData(3, 0, true)]
    [InlineData(3, 4, false)]
    [InlineData(137, 4, false)]
    public void WithoutHistoryOnlyTheCodesOfFailedTestsAreExcused(long code, long failed, bool isExcused) =>
        Assert.Equal(isExcused, ExitCodes.IsExcused(new JobExit(code, failed), []));

    [Fact]
    public void HistoryOutranksTheUsualCodes()
    {
        Assert.True(ExitCodes.IsExcused(new JobExit(42, 1), [new JobExit(42, 3)]));
        Assert.False(ExitCodes.IsExcused(new JobExit(2, 1), [new JobExit(1, 1)]));
    }

    [Fact]
    public void ACountOfFailuresIsExcusedIfTheEarlierCodesWereCountsToo()
    {
        Assert.True(ExitCodes.IsExcused(new JobExit(2, 2), [new JobExit(3, 3)]));
        Assert.False(ExitCodes.IsExcused(new JobExit(2, 2), [new JobExit(1, 1), new JobExit(1, 2)]));
    }
}
