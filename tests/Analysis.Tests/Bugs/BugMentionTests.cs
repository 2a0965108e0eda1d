using Logherd.Analysis.Bugs;

namespace Logherd.Analysis.Tests;

public class BugMentionTests
{
    [Theory]
    [InlineData("fixes 12", "12")]
    [InlineData("Wait for the bank\r\n\r\nFixes #12.\r\n", "12")]
    [InlineData("Wait (fixed 12)", "12")]
    [InlineData("FIX: Bug 0012 - wait, r=someone", "12")]
    [InlineData("Fix for issue #12", "12")]
    [InlineData("fixes 12 by waiting", "12")]
    [InlineData("Fixing 4711 checkout timeouts", "4711")]
    [InlineData("Closes #1, #2 and #3; resolves GH-4, closes #1", "1 2 3 4")]
    [InlineData("Fixes bugs 1, 2 and 3", "1 2 3")]
    [InlineData("Resolved APP-12 for good", "APP-12")]
    [InlineData("Fixes team/other#12", "team/other#12")]
    [InlineData("Fixes: https://bugs.invalid/show_bug.cgi?id=12.", "https://bugs.invalid/show_bug.cgi?id=12")]
    [InlineData("Fixes #1, see #2", "1")]
    [InlineData("Fixes #1 and 2 typos", "1")]
    [InlineData("Bug 12 - Fix the cart", "")]
    [InlineData("Fix 3 typos, fix 1.2 builds, fix 64-bit builds, fix 1,000 warnings", "")]
    [InlineData("Fix UTF-8 names", "")]
    [InlineData("Fixes: 1234567abcde (\"Add a cart\")", "")]
    [InlineData("Add prefixes 12", "")]
    [InlineData("Quick fix\n\n#12 is related", "")]
    [InlineData("This does not fix #1, doesn't yet fix #2 and partially fixes #3", "")]
    [InlineData("Revert \"Wait, fixes #12\"", "")]
    [InlineData("Backed out changeset 69be1a2ffd39 (fixes bug 12)", "")]
    public void TheUsualSpellingsOfAFixAreKnown(string message, string expected) =>
        Assert.Equal(expected, string.Join(' ', BugMentions.FixedBy(message)));

    [Fact]
    public void EachMentionIsFoundOnceWithItsPlace()
    {
        const string text = "BUG 1: see #2, b=3, fixes 4 and issue 5; not a#6, debug 7 or #8a";

        var mentions = BugMentions.Find(text);

        Assert.Equal(
            ["BUG 1=1", "#2=2", "b=3=3", "4=4", "issue 5=5"],
            mentions.Select(mention => $"{mention.Text}={mention.Bug}"));
        Assert.All(mentions, mention => Assert.StartsWith(mention.Text, text[mention.Index..]));
    }
}
