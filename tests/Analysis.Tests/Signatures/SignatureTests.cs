using System.Text;
using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.Tests;

public class SignatureTests
{
    [Theory]
    [InlineData("wanted 3 rows, got -12.5", "wanted <n> rows, got <n>")]
    [InlineData("bad read at 0x7ffe12ab in Cart@b1d3", "bad read at <n> in Cart@<n>")]
    [InlineData("order ABCDEFAB-1234-abcd-abcd-abcdefabcdef lost", "order <n> lost")]
    [InlineData("commit f3a9c1e, commit 1234567", "commit <n>, commit <n>")]
    [InlineData("session Xq7Lm2Pz9Rt4Kw ended", "session <n> ended")]
    [InlineData("lease of 2031-02-03T04:05:06.789+01:00 ended", "lease of <n> ended")]
    [InlineData("lease of Tue, 4 Feb 2031 04:05:06 ended", "lease of <n> ended")]
    [InlineData("took 950ms, not 1.2 seconds", "took <n>, not <n>")]
    [InlineData("dial 127.0.0.1:5432: refused", "dial <n>: refused")]
    [InlineData("open '/tmp/run-xyz/a.db' failed", "open '<temp>' failed")]
    [InlineData(@"open C:\Users\ci\AppData\Local\Temp\qx\a.db failed", "open <temp> failed")]
    [InlineData("open build/tmpab_9xyzq/a.db, src/tmp/a.db", "open build/<temp>/a.db, src/tmp/a.db")]
    [InlineData("left over: [1, 22, 333]", "left over: [<n>]")]
    [InlineData("Cart.cs(12,7): error CA1000: utf8 Int32", "Cart.cs(<n>): error CA1000: utf8 Int32")]
    [InlineData("\e[31mcart\e[0m \t is\0empty\r\n", "cart is empty")]
    [InlineData("2031-02-03T04:05:06.789Z ##[error]cart is empty", "cart is empty")]
    [InlineData("[task 2031-02-03T04:05:06.789Z] 04:05:06    ERROR -  PID 77 | cart is empty", "cart is empty")]
    [InlineData("cart is empty\n   at Shop.Pay() in Shop.cs:line 9\n   at Main()", "cart is empty")]
    [InlineData("Trace:\n  File \"a.py\", line 3\n    pay()\nKeyError: 'cart'", "Trace: KeyError: 'cart'")]
    [InlineData("корзина 🛒 пуста: 5", "корзина 🛒 пуста: <n>")]
    public void WhatVariesIsMaskedAndNamesAreKept(string message, string masked) =>
        Assert.Equal(masked, SignatureMasking.Of(message).Text);

    [Theory]
    [InlineData("Process completed with exit code 1.", "Generic")]
    [InlineData("Test timed out after 30000ms", "Generic")]
    [InlineData("AssertionError: expected true, got false", "Generic")]
    [InlineData("make[2]: *** [Makefile:12: shop] Error 2", "Generic")]
    [InlineData("The command \"./check shop\" exited with 1.", "Generic")]
    [InlineData("error: could not compile `shop` due to 2 previous errors", "Generic")]
    [InlineData("Timed out waiting for the cart", "Specific")]
    [InlineData("корзина пуста", "Specific")]
    [InlineData("connect: connection refused", "Specific")]
    [InlineData("Expected 'no space left on device', got ''", "Specific")]
    [InlineData("curl: (6) Could not resolve host: mirror.test", "Network")]
    [InlineData("write shop.o: No space left on device", "Infrastructure")]
    public void AMessageIsClassifiedByHowMuchItSays(string message, string kind) =>
        Assert.Equal(kind, SignatureMasking.Of(message).Signature.Kind.ToString());

    [Fact]
    public void WithoutAMessageTheStatusTellsFailuresApart()
    {
        Assert.Equal(SignatureMasking.Of(null, "TIMEOUT"), SignatureMasking.Of(" \n", "TIMEOUT"));
        Assert.NotEqual(SignatureMasking.Of(null, "TIMEOUT").Signature, SignatureMasking.Of(null, "FAIL").Signature);
        Assert.Equal(SignatureKind.Generic, SignatureMasking.Of(null, "PRECONDITION").Signature.Kind);
    }

    [Fact]
    public void ABuildIsSignedByItsFirstCauseThatSaysSomething()
    {
        string[] lines = ["Build failed", "shop.c:3:1: error: no cart", "shop.c:9:1: error: no till"];

        Assert.Equal("shop.c:<n>: error: no cart", SignatureMasking.OfCauses(lines).Text);
        Assert.Equal("Build failed", SignatureMasking.OfCauses(["Build failed", "exit code 2"]).Text);
        Assert.Equal(SignatureKind.Generic, SignatureMasking.OfCauses([]).Signature.Kind);
    }

    [Fact]
    public void StoredHashesStayValidWithinAVersion() =>
        Assert.Equal(
            (1, 2337513984031768099L),
            (SignatureMasking.Version, SignatureMasking.Of("cart 12 is empty").Signature.Hash));

    [Fact]
    public void AnyTextGivesAShortLineThatADatabaseAccepts()
    {
        var random = new Random(3);
        var strictUtf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);
        string[] pieces = ["\0", "\ud83d", "\ude00", "🛒", "-", "1", "a", "/tmp/", "C:\\", " ", "\e[", "é", "@"];
        for (var i = 0; i < 500; i++)
        {
            var text = SignatureMasking.Of(string.Concat(random.GetItems(pieces, random.Next(600)))).Text;

            Assert.InRange(strictUtf8.GetByteCount(text), 0, 3 * MessageMasker.MaxLength);
            Assert.DoesNotContain(text, char.IsControl);
        }
    }

    [Theory]
    [InlineData(0, 100, 3, 100, "New")]
    [InlineData(5, 100, 30, 100, "Rising")]
    [InlineData(5, 100, 30, 600, "Steady")]
    [InlineData(1, 100, 3, 100, "Steady")]
    [InlineData(30, 100, 5, 100, "Falling")]
    [InlineData(30, 100, 0, 100, "Gone")]
    [InlineData(30, 100, 0, 0, "Steady")]
    public void ATrendFollowsRatesNotCounts(int before, int jobsBefore, int after, int jobsAfter, string trend) =>
        Assert.Equal(trend, ClusterTrend.Of([new(before, jobsBefore), new(after, jobsAfter)]).ToString());

    [Fact]
    public void AClusterThatComesBackIsNotNew() =>
        Assert.Equal(Trend.Rising, ClusterTrend.Of([new(0, 100), new(9, 100)], seenBefore: true));
}
