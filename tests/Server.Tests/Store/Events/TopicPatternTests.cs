using Logherd.Store.Events;

namespace Logherd.Server.Tests;

public class TopicPatternTests
{
    [Theory]
    [InlineData("#", "a.b.c", true)]
    [InlineData("a.*", "a.b", true)]
    [InlineData("a.*", "a.b.c", false)]
    [InlineData("a.*", "a", false)]
    [InlineData("a.#", "a", true)]
    [InlineData("#.c.#", "a.b.c", true)]
    [InlineData("a.#.b", "a.b.c", false)]
    [InlineData("a*", "ab", false)]
    public void TopicsMatchAsInAmqp(string pattern, string key, bool matches) =>
        Assert.Equal(matches, new TopicPattern(pattern).Matches(key));
}
