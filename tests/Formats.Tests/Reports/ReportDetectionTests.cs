using System.Text;
using Logherd.Formats.Tests.Input;

namespace Logherd.Formats.Tests.Reports;

public class ReportDetectionTests
{
    [Theory]
    [MemberData(nameof(Samples.Formats), MemberType = typeof(Samples))]
    public void EverySpellingOfAFileGivesTheCleanResult(string format)
    {
        var text = Samples.ByFormat[format];
        var clean = Report.Parse(text);
        Assert.Equal((format, (1, 1, 0), false), (clean.Format, clean.Counts(), clean.Broken));
        Assert.Contains("café", clean.Results[0].Test);

        byte[][] spellings =
        [
            Encoding.UTF8.GetBytes("\uFEFF" + text),
            Encoding.Unicode.GetBytes("\uFEFF" + text),
            Encoding.BigEndianUnicode.GetBytes(text),
            Encoding.Latin1.GetBytes(text),
            Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
            Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
            Encoding.UTF8.GetBytes("\n \n" + text + "\n\n"),
            Encoding.UTF8.GetBytes("12:00 INFO - Shop 1.0 <ci@example.test>\n\n> run tests\n" + text),
            Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("fetching a package\n", 19)) + text),
            SampleFiles.Gzip(Encoding.UTF8.GetBytes(text)),
        ];
        Assert.All(spellings, bytes =>
        {
            var log = Report.Parse(bytes);

            Assert.Equal((format, false), (log.Format, log.Broken));
            Assert.Equal(clean.Rows(), log.Rows());
            Assert.Equal(clean.Failures[0].Message, log.Failures[0].Message);
            Assert.Equal(clean.Failures[0].Stack, log.Failures[0].Stack);
        });
    }

    [Theory]
    [MemberData(nameof(Samples.Formats), MemberType = typeof(Samples))]
    public void ALogThatPrintsAReportStaysAText(string format)
    {
        var report = Samples.ByFormat[format].Split(".. contents")[0];
        var chatter = string.Concat(Enumerable.Repeat("fetching a package\n", 30));

        Assert.Equal("text", Report.Parse($"travis_fold:start:test\n{report}").Format);
        Assert.Equal("text", Report.Parse($"##[group]Run tests\n{report}").Format);
        Assert.Equal("text", Report.Parse($"{chatter}{report}").Format);
        Assert.Equal("text", Report.Parse($"building\n{report}\n{chatter}").Format);
    }

    [Theory]
    [InlineData("ok  \texample.test/shop\t0.1s\nok  \texample.test/till\t0.2s\n")]
    [InlineData("FAIL: test_add (shop.CartTest)\nERROR: test_sum (shop.CartTest)\n")]
    [InlineData("<stdin>:1: error: no such type\n")]
    [InlineData("<6>kernel: starting\n")]
    [InlineData("[1/20] Building cart.o\n")]
    [InlineData("{\"level\":\"info\"}\n{\"level\":\"error\"}\n")]
    public void TextThatLooksALittleLikeAReportStaysAText(string text) =>
        Assert.Equal("text", Report.Parse(text).Format);

    [Theory]
    [InlineData("<?xml version='1.0'?>\n<coverage>\n<testsuite/>\n</coverage>", "<coverage>")]
    [InlineData("<project>\n<testsuite/>\n</project>", "<project>")]
    [InlineData("<!DOCTYPE html>\n<html><br></html>", "<html>")]
    [InlineData("<assembly xmlns='urn:schemas-microsoft-com:asm.v1'/>", "<assembly>")]
    [InlineData("{\"name\": \"shop\", \"results\": {\"tests\": 3}}", "JSON")]
    [InlineData("{\n// a comment\n\"strict\": true,\n}", "JSON")]
    [InlineData("[1, 2]", "JSON")]
    public void ADocumentOfAnotherKindIsRefusedAsSuch(string text, string words)
    {
        var refusal = Report.Refusal(text);

        Assert.True(refusal.IsOtherKindOfFile);
        Assert.Contains(words, refusal.Message);
    }

    [Theory]
    [InlineData("results.xml")]
    [InlineData("out/RESULTS.TRX")]
    [InlineData("ctrf.json.gz")]
    public void PlainTextUnderAReportsNameIsRefused(string name)
    {
        var refusal = Report.Refusal("command not found\n", name);

        Assert.Contains("plain text: it starts with \"command not found\"", refusal.Message);
        Assert.False(refusal.IsOtherKindOfFile);
    }

    [Fact]
    public void TapThatOpensWithItsFirstTestMayPrintMuch()
    {
        var chatter = string.Concat(Enumerable.Repeat("adding an item\n", 30));

        Assert.Equal(["PASS adds", "FAIL sums"], Report.Parse($"ok 1 - adds\n{chatter}not ok 2 - sums\n1..2").Rows());
    }

    [Fact]
    public void TestsMayPrintBetweenTheLinesOfAWholeReport()
    {
        var tests = string.Concat(Enumerable.Range(1, 9).Select(number => $"opens\nadds\ncloses\nok {number} cart\n"));

        Assert.Equal((9, 0, 0), Report.Parse(tests + "1..9\n").Counts());
        Assert.Equal("text", Report.Parse(tests).Format);
    }

    [Fact]
    public void TheContentOutranksTheName() =>
        Assert.Equal("tap", Report.Parse(Samples.ByFormat["tap"], "results.xml").Format);
}
