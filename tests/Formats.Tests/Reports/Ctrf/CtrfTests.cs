namespace Logherd.Formats.Tests.Reports;

public class CtrfTests
{
    [Theory]
    [InlineData("""{"name":"a","status":"passed","suite":["x","y"]}""", "PASS x > y > a")]
    [InlineData("""{"name":"x y a","status":"pending","suite":"f.js > x > y"}""", "SKIP f.js > x > y > a")]
    [InlineData("""{"name":"a","status":"other","filePath":"/ci/7/f.js"}""", "SKIP f.js > a")]
    [InlineData("""{"testId":"t-1","status":"failed","rawStatus":"timedOut"}""", "TIMEOUT t-1")]
    [InlineData("""{"name":"a\ud800\u0000","status":"failed","extra":{"name":"b"}}""", "FAIL a\uFFFD\uFFFD")]
    [InlineData("""{"name":7,"status":null,"suite":{},"duration":[],"attachments":3}""", "UNKNOWN 7")]
    public void ATestGivesAStatusAndAName(string test, string row) => Assert.Equal([row], Parse(test).Rows());

    [Theory]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("-Infinity")]
    public void PythonsWordsForNoNumberAreUnknownDurations(string word)
    {
        // The paddings put the end of the first buffer at each place in the word.
        for (var padding = 65_536 - 130; padding < 65_536 - 30; padding++)
        {
            var log = Parse(new string(' ', padding) + $$"""{"duration": {{word}},"name":"a","x":[1, {{word}}]}""");

            Assert.Equal([("a", null)], log.Results.Select(result => (result.Test, result.DurationMs)));
        }
    }

    [Fact]
    public void AFailureHasItsDetails()
    {
        var log = Parse("""

            {"name":"a","status":"failed","duration":12.5,"message":"no","trace":"at a","browser":"firefox",
             "screenshot":"AAAA","attachments":[{"name":"shot","path":"a.png"},{"name":"log"}]}
            """);

        var failure = Assert.Single(log.Failures);
        Assert.Equal(("no", "at a", 2, "firefox"), (failure.Message, failure.Stack, failure.Line, failure.Subsuite));
        Assert.Equal(["a.png", "log"], failure.Attachments!);
        Assert.Equal(12.5, log.Results[0].DurationMs);
    }

    [Theory]
    [InlineData("passed", """ "retryAttempts":[{"status":"failed"},{"status":"passed"}] """, 2, 1)]
    [InlineData("passed", """ "retryAttempts":[{"status":"failed"},{"status":"failed"}] """, 3, 2)]
    [InlineData("passed", """ "retries":2,"flaky":true """, 3, 1)]
    [InlineData("passed", """ "retries":0,"flaky":false """, 1, 0)]
    [InlineData("failed", """ "retries":1,"retryAttempts":[{"status":"failed"},{"status":"failed"}] """, 2, 0)]
    public void TheHistoryMayIncludeTheLastAttempt(string status, string history, int attempts, int flaky)
    {
        var log = Parse($$"""{"name":"a","status":"{{status}}",{{history}}}""");

        Assert.Equal((attempts, flaky), (Assert.Single(log.Results).Attempts, log.FlakyAttempts.Count));
    }

    [Fact]
    public void TheTestsMayComeAfterMuchElse()
    {
        var extra = new string('x', 300_000);
        var log = Report.Parse($$$"""{"extra":"{{{extra}}}","results":{"tests":[{"status":"passed"}],"tool":{} }}""");

        Assert.Equal(("ctrf", 1), (log.Format, log.Passed));
    }

    [Theory]
    [InlineData("{\"results\":{\"tool\":{},\n\"tests\":[{\"name\":\"a", "cut off: it ends at line 2")]
    [InlineData("{\"results\":{\"tool\":{},\n\"tests\":[\n{name:1}]}}", "malformed at line 3")]
    [InlineData("{\"results\":{\"tool\":{},\r\"tests\":[\r\n{name:1}]}}", "malformed at line 3")]
    public void ADamagedReportIsRefusedWithItsLine(string json, string cause)
    {
        var refusal = Report.Refusal(json);

        Assert.Contains(cause, refusal.Message);
        Assert.False(refusal.IsOtherKindOfFile);
    }

    [Fact]
    public void CommentsAndLineEndsAreReadWhereverTheyMeetTheEndOfABuffer()
    {
        for (var padding = 65_536 - 130; padding < 65_536 - 50; padding++)
        {
            var test = "/* a } */\r\n{\"extra\":[1,// b\r\n],},\r\n{\"status\":\"failed\",},";

            Assert.Equal(4, Assert.Single(Parse(new string(' ', padding) + test).Failures).Line);
        }
    }

    [Fact]
    public void NestingHasALimit() =>
        Assert.Contains("256 levels", Assert.Throws<LogRefusedException>(() => Parse(new string('[', 300))).Message);

    private static ParsedLog Parse(string test) =>
        Report.Parse($$$"""{"results":{"tool":{"name":"t"},"summary":{"tests":9},"tests":[{{{test}}}]}}""");
}
