using static Logherd.Formats.Tests.Input.SampleFiles;

namespace Logherd.Formats.Tests.Mozlog;

public class RawLogTests
{
    private const string OneFailure = """
        {"action": "test_start", "test": "cart.js", "time": 100}
        {"action": "test_status", "test": "cart.js", "subtest": "adds", "status": "PASS"}
        {"test": "cart.js", "subtest": "sums", "status": "FAIL", "expected": "PASS", "action": "test_status"}
        {"action": "test_end", "test": "cart.js", "status": "OK", "time": 350}
        """;

    [Theory]
    [InlineData("\"thé.html\"")]
    [InlineData("[\"a.html\", \"==\", \"b.html\"]")]
    public void TheRunsOfATestShareTheirStrings(string test)
    {
        var end = $$"""{"action": "test_end", "test": {{test}}, "status": "TIMEOUT", "subsuite": "gpu"}""";

        var results = Parse($"{end}\n{end}\n").Results;

        Assert.Same(results[0].Test, results[1].Test);
        Assert.Same(results[0].Status, results[1].Status);
    }

    [Fact]
    public void AFailedSubtestFailsATestThatEndsOk()
    {
        var log = Parse(OneFailure);

        Assert.Equal(new TestResult("cart.js", Outcome.Failed, "OK", 250), Assert.Single(log.Results));
        var failure =
            new Failure("result", "cart.js") { Subtest = "sums", Status = "FAIL", Expected = "PASS", Line = 3 };
        Assert.Equal(failure, Assert.Single(log.Failures));
        Assert.Equal((LogFormats.Mozlog, 2, 4, false), (log.Format, log.Subtests, log.Lines, log.Broken));
    }

    [Fact]
    public void OnlyAnExpectedFieldThatNoKnownIntermittentExcusesMakesAFailure()
    {
        var log = Parse("""
            {"action": "test_end", "test": "known", "status": "FAIL"}
            {"action": "test_end", "test": "fixed", "status": "PASS", "expected": "FAIL", "known_intermittent": []}
            {"action": "test_end", "test": "racy", "status": "FAIL", "expected": "PASS", "known_intermittent": ["FAIL"]}
            {"action": "test_end", "test": "off", "status": "SKIP"}
            """);

        Assert.Equal(
            [Outcome.Passed, Outcome.Failed, Outcome.Passed, Outcome.Skipped],
            log.Results.Select(test => test.Outcome));
        Assert.Equal("fixed", Assert.Single(log.Failures).Test);
        Assert.Equal("racy", Assert.Single(log.FlakyAttempts).Test);
    }

    [Fact]
    public void InterleavedTestsArePairedByIdAndSubsuite()
    {
        var log = Parse("""
            {"action": "test_start", "test": ["a.svg", "==", "b.svg"], "time": 10}
            {"action": "test_start", "test": ["a.svg", "==", "b.svg"], "subsuite": "gpu", "time": 20}
            {"action": "test_start", "test": "clock", "time": 90}
            {"action": "test_end", "test": ["a.svg", "==", "b.svg"], "subsuite": "", "status": "PASS", "time": 15}
            {"action": "test_end", "test": "clock", "status": "OK", "time": 80}
            {"action": "test_end", "test": ["a.svg", "==", "b.svg"], "subsuite": "gpu", "status": "PASS", "time": 50}
            """);

        Assert.Equal(
            [("a.svg == b.svg", null, 5), ("clock", null, null), ("a.svg == b.svg", "gpu", 30)],
            log.Results.Select(result => (result.Test, result.Subsuite, result.DurationMs)));
        Assert.Empty(log.Failures);
    }

    [Fact]
    public void AFailurePassedOnRetryOnlyWhenALaterRunIsClean()
    {
        var log = Parse("""
            {"action": "test_start", "test": "a"}
            {"action": "test_end", "test": "a", "status": "TIMEOUT", "expected": "OK"}
            {"action": "test_start", "test": "a"}
            {"action": "test_end", "test": "a", "status": "OK"}
            {"action": "test_start", "test": "a"}
            {"action": "crash", "test": "a", "signature": "Paint"}
            {"action": "test_end", "test": "a", "status": "OK"}
            {"action": "test_start", "test": "a"}
            {"action": "test_end", "test": "a", "status": "SKIP"}
            """);

        Assert.Equal([("result", true), ("crash", false)], log.Failures.Select(f => (f.Kind, f.PassedOnRetry)));
    }

    [Fact]
    public void ATestThatNeverEndsIsAFailureButNoResult()
    {
        var log = Parse("""
            {"action": "test_start", "test": "restarted"}
            {"action": "test_start", "test": "hung"}
            {"action": "test_start", "test": "restarted"}
            {"action": "test_end", "test": "restarted", "status": "OK"}
            """);

        Assert.Equal("restarted", Assert.Single(log.Results).Test);
        Assert.Equal(
            [("unfinished", "restarted", 1, true), ("unfinished", "hung", 2, false)],
            log.Failures.Select(failure => (failure.Kind, failure.Test, failure.Line, failure.PassedOnRetry)));
    }

    [Fact]
    public void LeaksAndAssertionsFailOnlyOutsideWhatIsAllowed()
    {
        var log = Parse("""
            {"action": "assertion_count", "test": "a", "count": 2, "min_expected": 1, "max_expected": 2}
            {"action": "assertion_count", "test": "a", "count": 5, "min_expected": 1, "max_expected": 2}
            {"action": "assertion_count", "test": "a", "count": 0, "min_expected": 1, "max_expected": 1}
            {"action": "lsan_leak", "frames": ["Grow", "Open"], "allowed_match": "Open"}
            {"action": "lsan_leak", "frames": ["Grow", "Open"], "allowed_match": "", "scope": "net"}
            {"action": "lsan_summary", "bytes": 8, "allocations": 2, "allowed": true}
            {"action": "lsan_summary", "bytes": 8, "allocations": 2}
            {"action": "mozleak_total", "process": "tab", "bytes": null, "threshold": 0}
            {"action": "mozleak_total", "process": "tab", "bytes": 64, "threshold": 64}
            {"action": "mozleak_total", "process": "tab", "bytes": 65, "threshold": 64}
            """);

        Assert.Equal(
            [
                "assertions FAIL: assertion count 5 is more than expected 1 to 2 assertions",
                "assertions PASS: assertion count 0 is less than expected 1 assertions",
                "leak FAIL: LeakSanitizer: leak at Grow, Open (in net)",
                "leak FAIL: LeakSanitizer: 8 bytes leaked in 2 allocations",
                "leak FAIL: The tab process leaked 65 bytes",
            ],
            log.Failures.Select(failure => $"{failure.Kind} {failure.Status}: {failure.Message}"));
    }

    [Theory]
    [InlineData("""{"action": "log", "level": "error", "message": "slow disk"}""", "slow disk", false)]
    [InlineData("""{"action": "log", "level": "CRITICAL", "message": "no device"}""", "no device", true)]
    [InlineData("""{"action": "log", "level": "ERROR", "message": "No tests ran"}""", "No tests ran", true)]
    [InlineData("""{"action": "shutdown_failure", "group": "g", "message": "m"}""", "Shutdown failed after g: m", true)]
    [InlineData("""{"action": "valgrind_error", "primary": "Bad", "secondary": ["at"]}""", "Valgrind: Bad at", true)]
    [InlineData("""{"action": "lint", "level": "error", "path": "a", "lineno": 4, "message": "m"}""", "a:4: m", true)]
    [InlineData("""{"action": "suite_start"}""", "The log ends before its suite does (last begun at line 5).", true)]
    public void TroubleOutsideTestsIsAnError(string record, string text, bool breaksTheRun)
    {
        var log = Parse($"{OneFailure}\n{record}\n");

        Assert.Equal(new ErrorLine(5, text), Assert.Single(log.Errors));
        Assert.Equal(log.Errors, log.Causes);
        Assert.Equal(breaksTheRun, log.Broken);
    }

    [Theory]
    [InlineData("time", true)]
    [InlineData("line", false)]
    public void AnErrorAndNoTestsBreaksARawLogButNotASummary(string positionField, bool isBroken)
    {
        var log = Parse($$"""{"action": "log", "{{positionField}}": 1, "level": "ERROR", "message": "no display"}""");

        Assert.Equal((isBroken, 1), (log.Broken, log.Errors.Count));
    }

    [Fact]
    public void WhatBrokeTheRunIsTheFirstCauseEvenPastTheCapOnErrors()
    {
        var noise = """{"action": "log", "time": 1, "level": "ERROR", "message": "noise"}""" + "\n";
        var fatal = """{"action": "log", "time": 2, "level": "CRITICAL", "message": "out of disk"}""";

        var log = Parse(string.Concat(Enumerable.Repeat(noise, 1200)) + fatal);

        Assert.Equal([new ErrorLine(1201, "out of disk"), new ErrorLine(1, "noise")], log.Causes);
        Assert.True(log.ErrorsTruncated);
    }

    [Fact]
    public void BadLinesAreCountedAndTheRestIsRead()
    {
        var log = Parse($$"""
            {"action": "log", "level": "INFO", "message": "torn {"action": "log", "level": "INFO", "message": "x"}
            {{OneFailure}}
            Segmentation fault
            {"action": "test_end", "status": "OK"}
            {"action": "test_end", "test": "b", "sta
            """);

        Assert.Single(log.Results);
        Assert.Equal(
            "4 lines are not whole mozlog records, and were passed over: lines 1, 6, 7, 8.",
            Assert.Single(log.Warnings));
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    [InlineData(" \n\n\t")]
    [InlineData("\n\uFEFF")]
    public void BannersLineEndingsAndForeignObjectsChangeNothing(string separator)
    {
        var text = $"Run 12 of the shop\n=====\n{{\"job\": 12}}\n{OneFailure}\n{{\"action\": \"teleport\"}}\n";

        var log = Parse(text.Replace("\n", separator, StringComparison.Ordinal));

        Assert.Equal(Parse(OneFailure).Results, log.Results);
        Assert.Empty(log.Warnings);
    }

    [Fact]
    public void WhatOnlyPythonWritesIsRead()
    {
        var log = Parse("""
            {"action": "test_end", "test": "a\u0000b\ud800", "status": "OK", "extra": {"r": [NaN, -Infinity]}}
            """);

        Assert.Equal("a\uFFFDb\uFFFD", Assert.Single(log.Results).Test);
        Assert.Empty(log.Warnings);
    }

    [Fact]
    public void AFirstRecordOfMegabytesIsRecognisedByAnActionAtItsEnd()
    {
        var png = new string('A', 3_000_000);

        var log = Parse($$"""{"extra": {"png": "{{png}}"}, "test": "a", "status": "OK", "action": "test_end"}""");

        Assert.Equal((LogFormats.Mozlog, 1), (log.Format, log.Passed));
    }

    [Fact]
    public void NestingPastTheLimitIsABadLine()
    {
        var log = Parse($"{OneFailure}\n{{\"action\": \"log\", \"deep\": {new string('[', 100_000)}}}");

        Assert.Equal("Line 5 is not a whole mozlog record, and was passed over.", Assert.Single(log.Warnings));
    }

    [Fact]
    public void TheErrorSummaryOfALogGivesTheSameFailures()
    {
        var raw = Parse("""
            {"action": "test_start", "test": "a.js"}
            {"action": "assertion_count", "test": "a.js", "count": 1, "min_expected": 0, "max_expected": 0}
            {"action": "asan_error", "kind": "double-free", "stack": [{"module": "libc"}, {"function": "Close"}]}
            {"action": "test_end", "test": "a.js", "status": "OK"}
            {"action": "test_status", "test": "a.js (finished)", "subtest": "s", "status": "FAIL", "expected": "PASS"}
            """);
        var summary = Parse("""
            {"action": "test_result", "line": 1, "test": "a.js", "subtest": null, "status": "FAIL", "expected": "PASS",
              "message": "assertion count 1 is more than expected 0 assertions"}
            {"action": "crash", "line": 2, "test": "a.js", "signature": "AddressSanitizer: double-free [@ Close]"}
            {"action": "test_result", "line": 3, "test": "a.js", "subtest": null, "status": "OK", "expected": "OK"}
            {"action": "test_result", "line": 4, "test": "a.js", "subtest": "s", "status": "FAIL", "expected": "PASS"}
            """.Replace(",\n ", ",", StringComparison.Ordinal));

        Assert.Equal(["assertions", "crash", "result"], raw.Failures.Select(failure => failure.Kind));
        Assert.Equal(raw.Failures.Select(f => f with { Line = 0 }), summary.Failures.Select(f => f with { Line = 0 }));
        Assert.Equal((LogFormats.ErrorSummary, 0), (summary.Format, summary.Results.Count));
    }

    [Theory]
    [InlineData("OK", false)]
    [InlineData("ERROR", true)]
    public void AFailedGroupWithNoFailureToShowBreaksTheRun(string status, bool isBroken)
    {
        var log = Parse($$"""{"action": "group_result", "line": 9, "group": "shop.toml", "status": "{{status}}"}""");

        Assert.Equal((isBroken, isBroken ? 1 : 0), (log.Broken, log.Causes.Count));
    }
}
