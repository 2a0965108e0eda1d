using System.Text.Json;

namespace Logherd.Formats.Tests.Reports;

public class GoTestTests
{
    [Fact]
    public void InterleavedTestsKeepTheirOwnOutput()
    {
        var log = Parse(
            "go: downloading example.test/money v1.0.0",
            Event("run", "TestA"),
            Event("run", "TestA/empty"),
            Event("run", "TestB"),
            Event("output", "TestA/empty", "=== RUN   TestA/empty\n"),
            Event("output", "TestA/empty", "    a_test.go:9: got <1>\n"),
            Event("output", "TestB", "noise\n"),
            "a stray line",
            Event("skip", "TestB"),
            Event("fail", "TestA/empty"),
            Event("fail", "TestA"),
            Event("fail"));

        Assert.Equal(["SKIP shop.TestB", "FAIL shop.TestA/empty", "FAIL shop.TestA"], log.Rows());
        Assert.Equal(("a_test.go:9: got <1>", 10), (log.Failures[0].Message, log.Failures[0].Line));
        Assert.Equal(250, log.Results[0].DurationMs);
        Assert.False(log.Broken);
        Assert.Empty(log.Warnings);
    }

    [Theory]
    [InlineData("panic: test timed out after 1s", "TIMEOUT")]
    [InlineData("panic: nil map", "CRASH")]
    public void ATestThatNeverEndsFailed(string panic, string status)
    {
        var log = Parse(Event("run", "TestA"), Event("output", null, panic + "\n"), Event("fail"));

        var failure = Assert.Single(log.Failures);
        Assert.Equal(("unfinished", status, panic), (failure.Kind, failure.Status, failure.Message));
    }

    [Theory]
    [InlineData("pass", "PASS")]
    [InlineData("fail", "FAIL")]
    public void ABenchmarkNeedsNoFinalEventUnlessThePackageDiedInIt(string end, string status)
    {
        var log = Parse(Event("run", "BenchmarkA"), Event("run", "BenchmarkB"), Event(end));

        Assert.Equal(["PASS shop.BenchmarkA", $"{status} shop.BenchmarkB"], log.Rows());
    }

    [Fact]
    public void EachRerunCountsAndALaterPassIsNoted()
    {
        var log = Parse(Event("fail", "TestA"), Event("fail", "TestB"), Event("fail"), Event("pass", "TestA"));

        Assert.Equal((1, 2, 0), log.Counts());
        Assert.Equal([true, false], log.Failures.Select(failure => failure.PassedOnRetry));
    }

    [Fact]
    public void AFailedBuildBreaksTheRunWithTheCompilersWords()
    {
        var log = Parse(
            """{"ImportPath":"shop","Action":"build-output","Output":"# shop\n"}""",
            """{"ImportPath":"shop","Action":"build-output","Output":"./a.go:3:1: undefined: x\n"}""",
            """{"ImportPath":"shop","Action":"build-fail"}""",
            """{"Package":"shop","Action":"fail","FailedBuild":"shop"}""");

        Assert.True(log.Broken);
        Assert.Equal(new ErrorLine(2, "./a.go:3:1: undefined: x"), Assert.Single(log.Causes));
    }

    [Fact]
    public void OlderGoReportsAFailedBuildInPlainText()
    {
        var log = Parse("# till", "./a.go:3:1: undefined: x", Event("pass", "TestA"), "FAIL\ttill [build failed]");

        Assert.True(log.Broken);
        Assert.Equal("./a.go:3:1: undefined: x", log.Causes[0].Text);
    }

    [Fact]
    public void APackageThatFailsWithoutAFailedTestBreaksTheRun()
    {
        var log = Parse(Event("pass", "TestA"), Event("output", null, "leaked a goroutine\n"), Event("fail"));

        Assert.Equal("shop: leaked a goroutine", Assert.Single(log.Causes).Text);
    }

    [Fact]
    public void OutputThatIsCutOffKeepsItsResultsAndIsBroken()
    {
        var log = Parse(Event("start"), Event("pass", "TestA"), Event("run", "TestB")[..20]);

        Assert.Equal((1, true), (log.Passed, log.Broken));
        Assert.Contains("Line 3", Assert.Single(log.Warnings));
    }

    [Fact]
    public void LongOutputKeepsItsEnd()
    {
        var noise = Enumerable.Repeat(Event("output", "TestA", new string('x', 99) + "\n"), 2000);
        var log = Parse([Event("run", "TestA"), .. noise, Event("output", "TestA", "wrong\n"), Event("fail", "TestA")]);

        Assert.EndsWith("wrong", log.Failures[0].Stack);
        Assert.Contains("shortened", Assert.Single(log.Warnings));
    }

    private static string Event(string action, string? test = null, string? output = null) =>
        JsonSerializer.Serialize(
            new { Action = action, Package = "shop", Test = test, Output = output, Elapsed = 0.25 });

    private static ParsedLog Parse(params string[] lines) => Report.Parse(string.Join('\n', lines));
}
