using Logherd.Formats.Input;

namespace Logherd.Formats.Tests.Text;

public sealed class AllCausesTests
{
    private const string Pytest = """
        ======== FAILURES ========
        ________ test_boils ________
        E       assert 80 == 100
        -------- Captured stdout call --------
        kettle.c:1:1: error: printed by the test
        ======== short test summary info ========
        FAILED test_kettle.py::test_boils - assert 80 == 100
        ======== 1 failed, 2 passed in 0.1s ========

        """;

    [Fact]
    public void WhatAFailedTestPrintedIsOneOfItsDetails() =>
        Assert.Equal(["3 detail", "5 detail", "7 test"], CausesOf(Pytest));

    [Fact]
    public void ACoverageThresholdAmongTheFailedTestsIsAnError()
    {
        var log = Pytest.Replace("======== short", "FAIL Required test coverage of 90% not reached.\n======== short");

        Assert.Contains("6 error", CausesOf(log));
    }

    [Fact]
    public void AMessageCountsOnlyAfterTheTests() =>
        Assert.Equal(
            ["4 detail", "6 detail", "8 test", "10 message"],
            CausesOf($"Error: logged by a test that passed\n{Pytest}ERROR: the schema has changed\n"));

    [Fact]
    public void AMessageThatEndedAnEarlierCommandStillCounts() =>
        Assert.Contains("1 message", CausesOf($"ERROR: the schema has changed\nmake: *** [schema] Error 1\n{Pytest}"));

    [Fact]
    public void ALastLineThatSoundsLikeTroubleIsAHint() =>
        Assert.Contains("9 hint", CausesOf($"{Pytest}The manual is out of date\n"));

    [Theory]
    [InlineData("make: *** [Makefile:3: test] Error 1")]
    [InlineData("npm error Lifecycle script `test` failed with error:")]
    [InlineData("error Command failed with exit code 1.")]
    [InlineData("ERROR  web#test: command (/app) npm run test exited (1)")]
    [InlineData("rake aborted!\nCommand failed with status (1): [ruby -w]")]
    [InlineData("ERROR: the unit tests failed")]
    [InlineData("Use \"--rerun-failed --output-on-failure\" to re-run the failed cases verbosely.")]
    public void AnEchoOfTheFailedTestsIsNoCause(string echo) => Assert.Equal(CausesOf(Pytest), CausesOf(Pytest + echo));

    [Fact]
    public void AJestFileThatDidNotLoadIsAnErrorThatNamesIt() =>
        Assert.Equal(
            ["1 detail", "1 error", "2 error"],
            CausesOf("FAIL src/kettle.test.js\n  ● Test suite failed to run\n"));

    [Fact]
    public void FailedTestsCannotCrowdOutAnError()
    {
        var tests = string.Concat(Enumerable.Range(0, 3_000).Select(number => $"--- FAIL: TestBoils{number} (0.0s)\n"));

        var causes = CausesOf($"{tests}kettle.go:3:1: unused lid\n{tests}");

        Assert.Equal((Limits.CausesOfAKind + 1, "3001 error"), (causes.Length, causes[^1]));
    }

    [Fact]
    public void AnErrorInAStepThatPassedIsNoCause()
    {
        const string log = """
            ##[group]Run probe
            ##[endgroup]
            probe.c:1:1: error: no lid
            ##[group]Run make
            ##[endgroup]
            kettle.c:1:1: error: no lid
            ##[error]Process completed with exit code 2.
            """;

        Assert.Equal(["6 error"], CausesOf(log));
    }

    [Fact]
    public void ALogThatPassedKeepsOnlyItsHints() =>
        Assert.Equal(["2 hint"], CausesOf("probe.c:1:1: error: no lid\nCould not save the cache\nexit code: 0\n"));

    private static string[] CausesOf(string log) =>
        [.. TextLogs.Parse(log).AllCauses.OrderBy(cause => cause.Line).Select(cause => $"{cause.Line} {cause.Kind}")];
}
