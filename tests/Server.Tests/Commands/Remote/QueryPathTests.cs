using Logherd.Commands.Remote;

namespace Logherd.Server.Tests;

public sealed class QueryPathTests
{
    [Fact]
    public void ValuesAreEscapedAndOnlyNullsAreLeftOut() => Assert.Equal(
        "jobs?name=a%26b%20%2B%C3%A9&key=&limit=5",
        QueryPath.Of("jobs", ("name", "a&b +é"), ("branch", null), ("key", ""), ("limit", 5)));

    [Fact]
    public void APathThatHasAQueryKeepsIt()
    {
        Assert.Equal("jobs?a=1&b=2", QueryPath.Of("jobs?a=1", ("b", 2)));
        Assert.Equal("jobs?a=1", QueryPath.Of("jobs?a=1", ("b", null)));
    }
}
