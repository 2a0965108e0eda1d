using Logherd.Analysis.Metrics;

namespace Logherd.Analysis.Tests;

public class SummaryStatisticsTests
{
    [Fact]
    public void ValuesAreSummarisedWithoutThoseThatAreNoNumber()
    {
        var summary = SummaryStatistics.Of([40, 10, double.NaN, 30, 20])!;

        Assert.Equal((4, 10, 40, 25, 25), (summary.Count, summary.Min, summary.Max, summary.Mean, summary.Median));
        Assert.Equal(12.9099, summary.StandardDeviation, 4);
        Assert.Equal(37, summary.Percentile(90), 9);
        Assert.Equal((10, 40), (summary.Percentile(0), summary.Percentile(100)));
    }

    [Fact]
    public void LargeValuesKeepTheirSmallDeviation() =>
        Assert.Equal(1, SummaryStatistics.Of([1e12 + 1, 1e12 + 2, 1e12 + 3])!.StandardDeviation);

    [Fact]
    public void OneValueHasNoDeviation()
    {
        Assert.Equal(0, SummaryStatistics.Of([7])!.StandardDeviation);
    }

    [Fact]
    public void NoValuesHaveNoSummary()
    {
        Assert.Null(SummaryStatistics.Of([]));
    }

    [Theory]
    [InlineData(101)]
    [InlineData(double.NaN)]
    public void AnImpossiblePercentileIsRefused(double percent) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => SummaryStatistics.Of([7])!.Percentile(percent));
}
