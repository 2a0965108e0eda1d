namespace Logherd.Formats.Tests.Text;

public sealed class CauseTests
{
    private const string Exit = "##[error]Process completed with exit code 1.";

    [Fact]
    public void TheFirstCompilerErrorsComeFirstAndThereAreThreeAtMost()
    {
        var errors = Enumerable.Range(1, 5).Select(number => $"kettle.c:{number}:1: error: no lid");

        Assert.Equal([3, 4, 5], CausesOf([.. Step("make"), .. errors, "5 errors generated.", Exit]));
    }

    [Fact]
    public void AFailedTestComesBeforeAnExceptionThatWasOnlyLogged() =>
        Assert.Equal(
            [4, 3],
            CausesOf([.. Step("go"), "IOError: retrying", "--- FAIL: TestBoils (0.0s)", "FAIL", Exit]));

    [Fact]
    public void AnErrorInAStepThatPassedComesAfterOneInTheStepThatFailed() =>
        Assert.Equal(
            [6],
            CausesOf([.. Step("probe"), "probe.c:1:1: error: no lid", .. Step("boil"), "error: dry", Exit]));

    [Fact]
    public void AMessageNearTheEndComesBeforeOneLongBefore()
    {
        var chatter = Enumerable.Repeat("boiling", 300);

        Assert.Equal(304, CausesOf([.. Step("boil"), "error: retrying", .. chatter, "error: dry", Exit])[0]);
    }

    [Fact]
    public void ALineThatSoundsLikeTroubleIsTheCauseWhenNoRuleKnowsTheTool() =>
        Assert.Equal(4, CausesOf([.. Step("boil"), "filling", "the lid is missing", "emptying", Exit])[0]);

    [Fact]
    public void AnExitCodeIsTheCauseOnlyOfASilentCommand()
    {
        Assert.Equal([3], CausesOf([.. Step("boil"), "dry", "make: *** [boil] Error 1", Exit]));
        Assert.Equal([6], CausesOf([.. Step("fill"), "filled", .. Step("false"), Exit]));
    }

    [Fact]
    public void ACausePastTheCapOnErrorsIsStillFound()
    {
        var noise = Enumerable.Range(0, 3_000).Select(number => $"IOError: retry {number}");

        Assert.Equal(3_003, CausesOf([.. Step("go"), .. noise, "--- FAIL: TestBoils (0.0s)", Exit])[0]);
    }

    [Fact]
    public void InAMozillaLogTheFailedTestComesBeforeTheReturnCode()
    {
        string[] lines =
        [
            "03:04:05    ERROR - Return code: 1",
            "03:04:06     INFO - TEST-UNEXPECTED-FAIL | kettle.js | too cold",
            "03:04:07    ERROR - # TBPL FAILURE #",
        ];

        Assert.Equal([2], CausesOf(lines));
    }

    [Fact]
    public void WhatAzureSaysOfAnExitCodeIsNoCause() =>
        Assert.Equal([2], CausesOf(["##[section]Starting: Boil", "dry", "##[error]Bash exited with code '1'."]));

    [Fact]
    public void GitLabsReasonForStoppingAJobComesBeforeTheLastOutput()
    {
        string[] lines =
        [
            "section_start:1:step_script", "Executing", "boiling", "section_end:2:step_script",
            "ERROR: Job failed: execution took longer than 5m0s seconds",
        ];

        Assert.Equal([5], CausesOf(lines));
    }

    [Fact]
    public void JenkinsOwnLinesAreNoCausesEvenIfAToolPrintsGroups()
    {
        string[] lines =
        [
            "[Pipeline] sh", "##[group]boil", "dry", "Stage \"Pour\" skipped due to earlier failure(s)",
            "[Pipeline] End of Pipeline", "ERROR: script returned exit code 1", "Finished: FAILURE",
        ];

        Assert.Equal([3], CausesOf(lines));
    }

    private static string[] Step(string command) => [$"##[group]Run {command}", "##[endgroup]"];

    private static long[] CausesOf(string[] lines) => TextLogs.LinesOf(TextLogs.Parse(string.Join('\n', lines)).Causes);
}
