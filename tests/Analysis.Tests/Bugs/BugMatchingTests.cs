namespace Logherd.Analysis.Tests;

public class BugMatchingTests
{
    [Theory]
    [InlineData("cart.js", "Cart.JS hangs", true)]
    [InlineData("cart.js", "Intermittent shop/cart.js", true)]
    [InlineData("cart.js", @"till.js,cart.js", true)]
    [InlineData("cart.js", @"minicart.js and shop\cart.js", true)]
    [InlineData("cart.js", "minicart.js hangs", false)]
    [InlineData("c_rt%", "cart.js hangs", false)]
    [InlineData("", "cart.js hangs", false)]
    public void ATermMatchesAtTheStartOfAWordOrPathSegment(string term, string summary, bool matches) =>
        Assert.Equal(matches, BugMatching.Matches(term, summary));

    [Fact]
    public void TheFiftyMostSimilarAreKeptAndSplitByResolution()
    {
        var wordy = Enumerable.Range(1, 60).Select(id => new BugSummary(id, "cart.js hangs under heavy load", false));
        BugSummary[] bugs = [.. wordy, new(98, "cart.js hangs", false), new(99, "cart.js", true)];

        var matches = BugMatching.Find("cart.js", bugs);

        Assert.Equal(99, Assert.Single(matches.Resolved).Id);
        Assert.Equal((49, 98), (matches.Unresolved.Count, matches.Unresolved[0].Id));
    }
}
