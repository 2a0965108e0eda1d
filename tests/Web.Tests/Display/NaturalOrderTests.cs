using Logherd.Web.Display;

namespace Logherd.Web.Tests;

public class NaturalOrderTests
{
    [Fact]
    public void NamesSortAsPeopleSortThem()
    {
        string?[] sorted =
            [null, "a", "B", "shard", "shard 02", "shard 2", "shard 2b", "shard 10", "shard 99999999999999999999"];

        Assert.Equal(sorted, Enumerable.Reverse(sorted).Order(NaturalOrder.Instance));
    }
}
