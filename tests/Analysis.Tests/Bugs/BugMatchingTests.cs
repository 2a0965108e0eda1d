using Logherd.Analysis.Bugs;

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
    public void TheMostSimilarSummaryComesFirst()
    {
        string[] summaries = ["cart.js hangs under heavy load", "login.js hangs", "cart.js hangs", "cart.js"];

        var matches = BugMatching.Find("cart.js", summaries, summary => summary);

        Assert.Equal(
            ["cart.js", "cart.js hangs", "cart.js hangs under heavy load"], matches.Select(match => match.Bug));
        Assert.Equal(1, matches[0].Relevance);
    }

    [Theory]
    [InlineData("cart.js", "cart.js", true)]
    [InlineData("cart.js", "shop/cart.js", false)]
    [InlineData("shop/*", "shop/a/b.js", true)]
    [InlineData("*cart*.js", "shop/cart_2.js", true)]
    [InlineData("ab*ba", "aba", false)]
    [InlineData("pays[?]", "pays[1]", false)]
    [InlineData("a*", null, false)]
    public void OnlyAStarIsSpecialInATestPattern(string pattern, string? test, bool matches) =>
        Assert.Equal(matches, TestPattern.Matches(pattern, test));

    [Fact]
    public void ARuleNeedsAllItsPartsToHold()
    {
        var rule = new FailureRule("cart*", "timed out", @"after \d+ s");

        Assert.True(rule.Matches("cart.js", "It timed out after 30 s"));
        Assert.True(rule.MatchesLine("TEST-UNEXPECTED-FAIL | cart.js | It timed out after 30 s"));
        Assert.False(rule.Matches("cart.js", "It timed out"));
        Assert.False(rule.Matches("cart.js", "It crashed after 30 s"));
        Assert.False(rule.MatchesLine("cart.js timed out after 30 s"));
    }

    [Fact]
    public void AnEmptyRuleMatchesNothing()
    {
        Assert.False(new FailureRule(null, null, null).Matches("cart.js", "anything"));
    }
}
