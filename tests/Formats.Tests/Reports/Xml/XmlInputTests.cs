using System.Text;

namespace Logherd.Formats.Tests.Reports;

public class XmlInputTests
{
    [Theory]
    [InlineData("\e[31mred\e[0m", "red")]
    [InlineData("&#x1B;[31mred&#27;[0m", "red")]
    [InlineData("a\0b&#0;c\u0001d", "a\uFFFDb\uFFFDc\uFFFDd")]
    [InlineData("a&#xD83D;b", "a\uFFFDb")]
    [InlineData("&#xD83D;&#xDE00; &#x1F600;", "😀 😀")]
    [InlineData("a & b &nbsp; &#x110000;", "a & b &nbsp; &#x110000;")]
    public void WhatXmlForbidsIsReplacedOrLeftAsText(string written, string read)
    {
        var log = Report.Parse(
            $"<testsuite><testcase name='{written}'><failure>{written}</failure></testcase></testsuite>");

        Assert.Equal((read, read), (log.Failures[0].Test, log.Failures[0].Message));
    }

    [Theory]
    [InlineData("windows-1251", 1251, "корзина")]
    [InlineData("Shift_JIS", 932, "買い物ソフト")]
    [InlineData("ISO-8859-1", 1252, "café €")]
    [InlineData("UTF-8", 1252, "café")]
    [InlineData("ISO-8859-1", 65001, "café корзина")]
    [InlineData("UTF-16", 65001, "café")]
    [InlineData("UTF-8", 1200, "корзина")]
    [InlineData("no-such-encoding", 65001, "café")]
    public void TheBytesOutrankTheDeclaredEncoding(string declared, int codePage, string name)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var xml = $"\n<?xml version='1.0' encoding='{declared}'?><testsuite><testcase name='{name}'/></testsuite>";

        Assert.Equal([$"PASS {name}"], Report.Parse(encoding.GetBytes(xml)).Rows());
    }

    [Fact]
    public void ADtdIsNeverProcessed()
    {
        var log = Report.Parse("""
            <?xml version="1.0"?>
            <!DOCTYPE testsuite SYSTEM "missing.dtd" [
              <!-- it's a comment -->
              <!ENTITY word "<testcase name='injected'/>">
              <!ATTLIST testcase status CDATA "disabled">
            ]>
            <testsuite>&word;<testcase name="&word;"/></testsuite>
            """);

        Assert.Equal(["PASS &word;"], log.Rows());
    }

    [Theory]
    [InlineData("<failure>", "</failure>")]
    [InlineData("<failure><![CDATA[", "]]></failure>")]
    [InlineData("<failure message='", "'/>")]
    [InlineData("<failure/><system-out><![CDATA[", "]]></system-out>")]
    [InlineData("<failure/><!--", "-->")]
    public void AHugeValueIsNotHeldWholeAndItsLinesStillCount(string before, string after)
    {
        const int lines = 240_000;
        var huge = string.Concat(Enumerable.Repeat(new string('x', 99) + "\n", lines));
        var bytes = Encoding.UTF8.GetBytes(
            $"<testsuite><testcase>{before}{huge}{after}</testcase><testcase><error/></testcase></testsuite>");

        var allocatedBefore = GC.GetAllocatedBytesForCurrentThread();
        var log = Report.Parse(bytes);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocatedBefore, 0, bytes.Length / 2);
        Assert.Equal([1L, lines + 1], log.Failures.Select(failure => failure.Line!.Value));
        Assert.Equal(log.Failures[0].Message is not null, log.Warnings.Exists(text => text.Contains("shortened")));
    }

    [Theory]
    [InlineData("<testsuite>\n<testcase>\n", "cut off: it ends at line 3 with an element still open (<testcase>")]
    [InlineData("<testsuite>\n<testcase name='a", "cut off: it ends at line 2 inside a tag")]
    [InlineData("<testsuite name='a", "cut off: it ends at line 1 inside a tag")]
    [InlineData("<testsuite>\r\n\r<![CDATA[a", "cut off: it ends at line 3 inside a CDATA section")]
    [InlineData("<?xml version='1.0'?>\n", "before any element")]
    [InlineData("banner\n<testsuite>\n<testcase></testsuite>", "line 3: </testsuite> comes where <testcase> is open")]
    [InlineData("<testsuite>\n<testcase name=a/></testsuite>", "line 2: the tag <testcase>")]
    [InlineData("<testsuite>1 < 2</testsuite>", "line 1: a '<' starts no tag")]
    [InlineData("<testsuite/>\n<testcase/>", "line 2: <testcase> follows the end")]
    public void DamageIsRefusedWithItsCauseAndLine(string xml, string cause)
    {
        var refusal = Report.Refusal(xml);

        Assert.Contains(cause, refusal.Message);
        Assert.False(refusal.IsOtherKindOfFile);
    }

    [Fact]
    public void NestingHasALimit()
    {
        static string Nested(int depth) => string.Concat(Enumerable.Repeat("<testsuite>", depth))
            + "<testcase/>" + string.Concat(Enumerable.Repeat("</testsuite>", depth));

        Assert.Equal(1, Report.Parse(Nested(255)).Passed);
        Assert.Contains("more than 256 levels at line 1", Report.Refusal(Nested(256)).Message);
    }

    [Fact]
    public void ReportsWrittenEndToEndAreAllRead()
    {
        const string xml = "\uFEFF<?xml version='1.0'?>\n<testsuite><testcase name='a'/></testsuite>\n";

        var log = Report.Parse(xml + xml + "Done <3\n");

        Assert.Equal(2, log.Passed);
        Assert.Contains("from line 5", Assert.Single(log.Warnings));
    }

    [Fact]
    public void OverlongNamesStayApart()
    {
        var name = new string('n', 20_000);

        var log = Report.Parse($"<testsuite><testcase name='{name}1'/><testcase name='{name}2'/></testsuite>");

        Assert.NotEqual(log.Results[0].Test, log.Results[1].Test);
        Assert.All(log.Results, result => Assert.InRange(result.Test.Length, 1, 8192));
    }
}
