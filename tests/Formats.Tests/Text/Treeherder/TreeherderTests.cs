using System.Text.Json.Nodes;
using Logherd.Formats.Text;

namespace Logherd.Formats.Tests.Text;

public sealed class TreeherderTests
{
    private const string Start = "[taskcluster 2025-01-02 03:04:05.000Z] Task ID: kettle\n";

    [Theory]
    [InlineData("03:04:05 CRITICAL - anything", true)]
    [InlineData("03:04:05    ERROR - TEST-PASS | kettle.js", false)]
    [InlineData("03:04:05     INFO -  make[2]: *** [all] Error 2", true)]
    [InlineData("tea.KettleError: dry", true)]
    [InlineData("Error: dry", false)]
    [InlineData("kettle.cpp(4): error C2065: no lid", true)]
    [InlineData("Kettle.cs(4,9): error CS0103: no lid", false)]
    [InlineData("a non-fatal error", false)]
    [InlineData("I/Gecko (31): TEST-UNEXPECTED-FAIL | kettle.js", false)]
    [InlineData("[taskcluster:error] dry", true)]
    public void AMozillaLogGetsTreeherdersRulesAndNoOthers(string line, bool isError) =>
        Assert.Equal(isError ? [line] : [], TextLogs.Parse(Start + line).Errors.Select(error => error.Text));

    [Fact]
    public void ALineIsCutAt500CharactersBeforeItsTaskPrefixGoes()
    {
        const string prefix = "[task 2025-01-02T03:04:05.000Z] ";
        var filling = new string('é', 500 - prefix.Length - "PROCESS-CRASH".Length);

        var log = TextLogs.Parse($"{Start}{prefix}{filling}PROCESS-CRASH!\n{prefix}{filling} PROCESS-CRASH\n");

        Assert.Equal(new ErrorLine(2, filling + "PROCESS-CRASH"), Assert.Single(log.Errors));
    }

    [Fact]
    public void ARepeatOfTheLastErrorIsDropped()
    {
        var log = TextLogs.Parse(Start + "abort: a\nfine\rabort: a\r\nabort: b\nabort: a");

        Assert.Equal([2, 5, 6], TextLogs.LinesOf(log.Errors));
    }

    [Theory]
    [InlineData(1_000, false)]
    [InlineData(1_001, true)]
    public void TheCapOnErrorsIsFlagged(int count, bool isTruncated)
    {
        var log =
            TextLogs.Parse(Start + string.Concat(Enumerable.Range(0, count).Select(number => $"abort: {number}\n")));

        Assert.Equal((1_000, isTruncated), (log.Errors.Count, log.ErrorsTruncated));
        Assert.Equal(isTruncated ? ["Only the first 1,000 error lines are kept."] : [], log.Warnings);
        Assert.Equal(count, log.Steps[0].ErrorCount);
    }

    [Theory]
    [InlineData(@"03:04:05 ERROR - TEST-UNEXPECTED-FAIL | tea\kettle.js | cold", "kettle.js")]
    [InlineData("TEST-UNEXPECTED-FAIL | tea/kettle.html == tea/ref.html | differs", "kettle.html")]
    [InlineData("TEST-UNEXPECTED-FAIL | tea/test_kettle.py Kettle.test_boil | cold", "test_kettle.py")]
    [InlineData("TEST-UNEXPECTED-FAIL | tea/kettle.html?lid=on | cold", "kettle.html?lid=on", "kettle.html")]
    [InlineData("TEST-UNEXPECTED-FAIL | leakcheck | 80 bytes leaked (Lid, Spout)", "Lid, Spout")]
    [InlineData("TEST-UNEXPECTED-FAIL | LeakSanitizer | leak at Boil, Pour", "Boil, Pour")]
    [InlineData("TEST-UNEXPECTED-FAIL | Shutdown | too slow", "Shutdown | too slow")]
    [InlineData("PROCESS-CRASH | dry [@ Boil] | tea/kettle.js", "dry [@ Boil]")]
    [InlineData(
        "GECKO(31) | [Child 7, Main Thread] fatal error at kettle.cpp:44",
        "[Child X, Y Thread] fatal error at kettle.cpp:X")]
    [InlineData("03:04:05 ERROR - Return code: 1")]
    public void SearchTermsAreTreeherders(string error, params string[] terms) =>
        Assert.Equal(terms, SearchTerms.For(error).Terms);

    [Fact]
    public void ACrashSignatureIsOfferedApart()
    {
        var terms =
            SearchTerms.For("03:04:05 ERROR - PROCESS-CRASH | application crashed [@ Kettle::Boil] | kettle.js");

        Assert.Equal("Kettle::Boil", terms.CrashSignature);
        Assert.StartsWith("PROCESS-CRASH", terms.Search, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        """TalosResult: {"tp": 1}""",
        """{"content_type": "TalosResult", "title": "TalosResult", "value": {"tp": 1}}""")]
    [InlineData("TalosResult: {", """{"content_type": "raw_html", "value": "TalosResult: {"}""")]
    [InlineData(
        "<a href='http://tea.test/a'>a.png</a>: uploaded",
        """{"content_type": "link", "title": "artifact uploaded", "value": "a.png", "url": "http://tea.test/a"}""")]
    [InlineData(
        "the menu: <a title='x' href=\"https://tea.test\">tea</a>",
        """{"content_type": "link", "title": "the menu", "value": "tea", "url": "https://tea.test"}""")]
    [InlineData(
        "http://tea.test",
        """{"content_type": "link", "title": null, "value": "http://tea.test", "url": "http://tea.test"}""")]
    [InlineData(
        "<a href='javascript:x'>a</a>",
        """{"content_type": "raw_html", "value": "<a href='javascript:x'>a</a>"}""")]
    [InlineData("tea<br/>9<br/>1", """{"content_type": "raw_html", "title": "tea", "value": "9<br/>1"}""")]
    public void ATinderboxPrintBecomesJobInfo(string text, string expected)
    {
        var log = TextLogs.Parse($"{Start}echo TinderboxPrint: TinderboxPrint: {text}\r\n");

        var detail =
            Assert.Single(TreeherderArtifacts.JobInfo("http://tea.test/log", log.Details)["job_details"]!.AsArray());

        AssertJson(expected, detail);
    }

    [Fact]
    public void TheSummaryCountsLinesFromZeroAndFindsAStepForEveryError()
    {
        var started = new DateTimeOffset(2025, 1, 2, 3, 4, 5, 250, TimeSpan.Zero);
        var step = new LogStep("boil", "busted", 2, 4) { StartedAt = started, EndedAt = started.AddSeconds(1.75) };
        ErrorLine[] errors = [new(3, "dry"), new(4, "loose") { Level = "warning" }, new(9, "late")];

        var summary = TreeherderArtifacts.TextLogSummary("u", [new("builder", "kettle")], [step], errors, false);

        AssertJson(
            """
            {"logurl": "u", "header": {"builder": "kettle"}, "step_data": {"errors_truncated": false,
              "all_errors": [{"line": "dry", "linenumber": 2}, {"line": "late", "linenumber": 8}],
              "steps": [
                {"name": "boil", "order": 0, "result": "busted", "started": "2025-01-02 03:04:05.250000",
                 "finished": "2025-01-02 03:04:07", "duration": 2, "started_linenumber": 1, "finished_linenumber": 3,
                 "errors": [{"line": "dry", "linenumber": 2}], "error_count": 1},
                {"name": "Unnamed step", "order": 1, "result": "unknown", "started": null, "finished": null,
                 "duration": null, "started_linenumber": 8, "finished_linenumber": 8,
                 "errors": [{"line": "late", "linenumber": 8}], "error_count": 1}]}}
            """,
            summary);
    }

    [Fact]
    public void TheSummaryListsAHundredErrorsInAStepAndCountsThemAll()
    {
        var errors = Enumerable.Range(1, 120).Select(line => new ErrorLine(line, "dry"));

        var data =
            TreeherderArtifacts.TextLogSummary(null, [], [new("boil", "busted", 1, 200)], errors, false)["step_data"]!;

        Assert.Equal(100, data["all_errors"]!.AsArray().Count);
        Assert.Equal(120, (int)data["steps"]![0]!["error_count"]!);
        Assert.True((bool)data["errors_truncated"]!);
    }

    private static void AssertJson(string expected, JsonNode? actual) =>
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(expected), actual), actual?.ToJsonString());
}
