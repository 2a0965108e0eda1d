using Logherd.Web.Charts;

namespace Logherd.Web.Tests;

public class ValueAxisTests
{
    [Theory]
    [InlineData(0, 0, new[] { 0.0, 1 })]
    [InlineData(411, 558, new[] { 400.0, 450, 500, 550, 600 })]
    [InlineData(-3, 4, new[] { -4.0, -2, 0, 2, 4 })]
    [InlineData(1000, 1000, new[] { 1000.0, 1002 })]
    public void AnAxisHasRoundTicksAroundItsValues(double min, double max, double[] ticks) =>
        Assert.Equal(ticks, ValueAxis.Covering(min, max).Ticks);
}
