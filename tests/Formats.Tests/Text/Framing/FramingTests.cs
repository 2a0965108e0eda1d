using System.Globalization;

namespace Logherd.Formats.Tests.Text;

public sealed class FramingTests
{
    internal const string Buildbot = """
        builder: kettle
        results: warnings (1)
        Not a key: skipped

        ========= Started compile (results: 0, elapsed: 1 secs) (at 2025-01-02 03:04:05.250000) =========
        path: /bin
        ========= Started inner (results: 0, elapsed: 0 secs) (at 2025-01-02 03:04:06) =========
        ========= Finished compile (results: 0, elapsed: 1 secs) (at 2025-01-02 03:04:07) =========
        ========= Started test warnings (results: 1, elapsed: 1 secs) (at 2025-01-02 03:04:07) =========
        TEST-UNEXPECTED-FAIL | kettle.js | too cold
        ========= Finished test warnings (results: 1, elapsed: 1 secs) (at 2025-01-02 03:04:08) =========
        ========= Started upload (results: 0, elapsed: 1 secs) (at 2025-01-02 03:04:08) =========
        TinderboxPrint: kettle<br/>9/1
        """;

    internal const string Taskcluster = """
        [taskcluster 2025-01-02 03:04:05.000Z] Task ID: kettle
        [taskcluster 2025-01-02 03:04:06.000Z] === Task Starting ===
        [task 2025-01-02T03:04:07.000Z] error[E0425]: no lid
        [task 2025-01-02T03:04:07.000Z] bye
        [taskcluster 2025-01-02 03:04:08.000Z] === Task Finished ===
        [taskcluster 2025-01-02 03:04:09.000Z] Unsuccessful task run with exit code: 1 completed in 4 seconds
        """;

    internal const string GitHub = """
        2025-01-02T03:04:05.0000000Z Current runner version: '2.300.0'
        2025-01-02T03:04:05.1000000Z ##[group]Operating System
        2025-01-02T03:04:05.2000000Z ##[endgroup]
        2025-01-02T03:04:06.0000000Z ##[group]Run make
        2025-01-02T03:04:06.1000000Z make || echo "kettle.c:1:1: error: only a script"
        2025-01-02T03:04:06.1000000Z shell: /usr/bin/bash -e {0}
        2025-01-02T03:04:06.2000000Z ##[endgroup]
        2025-01-02T03:04:07.0000000Z ##[error]kettle.c:4:9: error: no lid
        2025-01-02T03:04:08.0000000Z ##[error]Process completed with exit code 2.
        2025-01-02T03:04:09.0000000Z Post job cleanup.
        2025-01-02T03:04:10.0000000Z Cleaning up orphan processes
        """;

    internal const string GitLab =
        "\e[0KRunning with gitlab-runner 17.0.0\n"
        + "section_start:1735787045:step_script\r\e[0K\e[36;1mExecuting the script\e[0;m\n"
        + "\e[0Ksection_start:1735787046:inner[collapsed=true]\r\e[0KInner\n"
        + "\e[0Ksection_end:1735787047:inner\r\e[0K\n"
        + "\e[32;1m$ ./boil\e[0;m\n"
        + "the kettle is dry\n"
        + "section_end:1735787050:step_script\r\e[0Ksection_start:1735787050:after_script\r\e[0KRunning after_script\n"
        + "tidying up\n"
        + "section_end:1735787051:after_script\r\e[0K\e[31;1mERROR: Job failed: exit code 1\n";

    internal const string Travis =
        "travis_fold:start:install\r\e[0Ktravis_time:start:aa\r\e[0K$ npm ci\n"
        + "travis_time:end:aa:start=1735787045000000000,finish=1735787046000000000,duration=1\r"
        + "\e[0Ktravis_fold:end:install\r"
        + "\e[0Ktravis_time:start:bb\r\e[0K$ npm test\n"
        + "the kettle is dry\n"
        + "travis_time:end:bb:start=1735787046000000000,finish=1735787050000000000,duration=4\r"
        + "\e[0K\e[31;1mThe command \"npm test\" exited with 1.\e[0m\n"
        + "Done. Your build exited with 1.\n";

    [Fact]
    public void BuildbotStepsDoNotNestAndAnUnfinishedOneIsKept()
    {
        var log = TextLogs.Parse(Buildbot);

        Assert.Equal(
            [("compile", "success", 5, 8), ("test warnings", "testfailed", 9, 11), ("upload", "unknown", 12, 13)],
            TextLogs.StepsOf(log));
        Assert.Equal([0, 1, 0], log.Steps.Select(step => step.ErrorCount));
        Assert.Equal((At("05.25"), At("07")), (log.Steps[0].StartedAt, log.Steps[0].EndedAt));
        Assert.Equal(
            new Dictionary<string,
            string>
            { ["builder"] = "kettle", ["results"] = "warnings (1)" },
            log.Header);
        Assert.True(log.Broken);
    }

    [Theory]
    [InlineData("[stderr] kettle.c:4:9: error: no lid", "kettle.c:4:9: error: no lid")]
    [InlineData(
        "[header] command timed out: 60 seconds without output", "command timed out: 60 seconds without output")]
    public void ABuildbotTranscriptIsReadByThePacksAndItsCommandsAreNoErrors(string line, string cause)
    {
        var log = TextLogs.Parse($"""
            transcript: buildbot
            builder: error: a name
            results: busted (2)
            ========= Started compile (results: 2, elapsed: 1 secs) (at 2025-01-02 03:04:05) =========
            [header] make || echo "kettle.c:1:1: error: only a script"
            {line}
            [header] program finished with exit code 2
            [header] elapsedTime=1.0
            ========= Finished compile (results: 2, elapsed: 1 secs) (at 2025-01-02 03:04:06) =========
            """);

        Assert.Equal([("compile", "busted", 4, 9)], TextLogs.StepsOf(log));
        Assert.Equal([6, 7], TextLogs.LinesOf(log.Errors));
        Assert.Equal(cause, log.Causes[0].Text);
    }

    [Fact]
    public void MozharnessGivesStepsAndAVerdict()
    {
        var log = TextLogs.Parse("""
            03:04:05     INFO - ##### Skipping clobber step.
            03:04:05     INFO - [mozharness: 2025-01-02 03:04:05.500000Z] Running run-tests step.
            03:04:06  WARNING - the lid is loose
            03:04:06    FATAL - the kettle is dry
            03:04:07     INFO - [mozharness: 2025-01-02 03:04:07.000000Z] Finished run-tests step (failed)
            """);

        Assert.Equal([("clobber", "skipped", 1, 1), ("run-tests", "busted", 2, 5)], TextLogs.StepsOf(log));
        Assert.Equal((At("05.5"), At("07")), (log.Steps[1].StartedAt, log.Steps[1].EndedAt));
        Assert.Equal([4], TextLogs.LinesOf(log.Errors));
        Assert.True(log.Broken);
    }

    [Fact]
    public void ATaskHasThreePhasesAndACauseEvenWhereTreeherderSeesNoError()
    {
        var log = TextLogs.Parse(Taskcluster);

        Assert.Equal(
            [("Set up task", "success", 1, 1), ("Run task", "busted", 2, 4), ("Finish task", "success", 5, 6)],
            TextLogs.StepsOf(log));
        Assert.Equal((At("06"), At("08")), (log.Steps[1].StartedAt, log.Steps[1].EndedAt));
        Assert.Equal("kettle", log.Header["Task ID"]);
        Assert.Empty(log.Errors);
        Assert.Equal(new ErrorLine(3, "error[E0425]: no lid"), Assert.Single(log.Causes));
    }

    [Fact]
    public void AFailedTaskBlamesTheMozharnessStepThatHadErrors()
    {
        var log = TextLogs.Parse("""
            [taskcluster 2025-01-02 03:04:06.000Z] === Task Starting ===
            [task 2025-01-02T03:04:07.000Z] 03:04:07     INFO - ##### Running run-tests step.
            [task 2025-01-02T03:04:07.000Z] 03:04:07     INFO - TEST-UNEXPECTED-FAIL | kettle.js | too cold
            [task 2025-01-02T03:04:07.000Z] 03:04:07     INFO - ##### Finished run-tests step (success)
            [taskcluster 2025-01-02 03:04:08.000Z] === Task Finished ===
            [taskcluster:error] exit status 1
            """);

        Assert.Equal(["success", "testfailed", "success"], log.Steps.Select(step => step.Result));
    }

    [Fact]
    public void AGitHubStepRunsFromItsScriptToTheNextAndTheScriptIsNoError()
    {
        var log = TextLogs.Parse(GitHub);

        Assert.Equal(
            [
                ("Set up job", "success", 1, 3), ("Run make", "busted", 4, 9), ("Post job cleanup", "success", 10, 10),
                ("Complete job", "success", 11, 11),
            ],
            TextLogs.StepsOf(log));
        Assert.Equal((At("06"), At("09")), (log.Steps[1].StartedAt, log.Steps[1].EndedAt));
        Assert.Equal([8, 9], TextLogs.LinesOf(log.Errors));
        Assert.Equal([8], TextLogs.LinesOf(log.Causes));
    }

    [Fact]
    public void AzureSectionsAreSteps()
    {
        var log = TextLogs.Parse("""
            ##[section]Starting: Boil
            ##[error]Bash exited with code '1'.
            ##[section]Finishing: Boil
            """);

        Assert.Equal([("Boil", "busted", 1, 3)], TextLogs.StepsOf(log));
    }

    [Fact]
    public void GitLabBlamesTheScriptAndNotWhatRanAfterIt()
    {
        var log = TextLogs.Parse(GitLab);

        Assert.Equal([("step_script", "busted", 2, 10), ("after_script", "success", 11, 14)], TextLogs.StepsOf(log));
        Assert.Equal((At("05"), At("10")), (log.Steps[0].StartedAt, log.Steps[0].EndedAt));
        Assert.Equal("the kettle is dry", Assert.Single(log.Causes).Text);
    }

    [Fact]
    public void TravisFoldsAndCommandsAreSteps()
    {
        var log = TextLogs.Parse(Travis);

        Assert.Equal([("install", "success", 1, 5), ("npm test", "busted", 6, 10)], TextLogs.StepsOf(log));
        Assert.Equal((At("06"), At("10")), (log.Steps[1].StartedAt, log.Steps[1].EndedAt));
        Assert.Equal("the kettle is dry", Assert.Single(log.Causes).Text);
    }

    [Fact]
    public void ATravisCommandOfSeveralLinesIsNotItsOwnCause()
    {
        var log = TextLogs.Parse("""
            Using worker: kettle
            $ if true; then
            the kettle is dry
            The command "if true; then
              boil || fail
            fi" exited with 1.
            """);

        Assert.Equal([3], TextLogs.LinesOf(log.Causes));
    }

    [Theory]
    [InlineData(Buildbot, "warnings (1)", "success (0)")]
    [InlineData(Taskcluster, "Unsuccessful task run with exit code: 1", "Successful task run with exit code: 0")]
    [InlineData(GitHub, "##[error]Process completed with exit code 2.", "carrying on")]
    [InlineData(GitLab, "ERROR: Job failed: exit code 1", "Job succeeded")]
    [InlineData(Travis, "exited with 1.", "exited with 0.")]
    public void TheVerdictDecidesWhetherARunIsBroken(string failed, string failure, string success)
    {
        var passed = TextLogs.Parse(failed.Replace(failure, success, StringComparison.Ordinal));

        Assert.True(TextLogs.Parse(failed).Broken);
        Assert.False(passed.Broken);
        Assert.Empty(passed.Causes);
    }

    [Theory]
    [InlineData("Building\nDone\n", false)]
    [InlineData("Building\nkettle.c:4:9: error: no lid\nDone\n", true)]
    [InlineData("Building\nValueError: too hot\n  at boil\n", true)]
    [InlineData("Testing\nValueError: too hot\n9 passed\n", false)]
    [InlineData("kettle.c:4:9: error: no lid\nFinished: SUCCESS\n", false)]
    [InlineData("Building\nFinished: FAILURE\n", true)]
    [InlineData("BUILD FAILED in 1s\nRetrying\nBUILD SUCCESSFUL in 2s\n", false)]
    [InlineData("BUILD SUCCESSFUL in 2s\nBUILD FAILED in 1s\n", true)]
    [InlineData("kettle.c:4:9: error: no lid\nexit code: 0\n", false)]
    [InlineData("exit code: 0\nkettle.c:4:9: error: no lid\n", true)]
    [InlineData("Building\nProcess finished with exit code 3\n", true)]
    [InlineData("Error: retrying\nCircleCI received exit code 0\n", false)]
    [InlineData("[Container] 2025/01/02 03:04:05 Phase complete: BUILD State: FAILED\nUploading\n", true)]
    public void APlainLogIsBrokenByItsLastWordOrByStrongErrors(string text, bool isBroken) =>
        Assert.Equal(isBroken, TextLogs.Parse(text).Broken);

    [Fact]
    public void AColourBeforeGitHubsTimeChangesNoStep()
    {
        const string text = "2025-01-02T03:04:05.1Z ##[group]Run boil\n2025-01-02T03:04:09.1Z ##[group]Run pour\n";

        Assert.Equal(TextLogs.Parse(text).Steps, TextLogs.Parse(text.Replace("2025", "\e[0m\e[1;32m2025")).Steps);
    }

    [Theory]
    [InlineData(Buildbot)]
    [InlineData(Taskcluster)]
    [InlineData(GitHub)]
    [InlineData(GitLab)]
    [InlineData(Travis)]
    [InlineData("03:04:05 INFO - ##### Running boil step.\n03:04:06 INFO - ##### Finished boil step (failed)\n")]
    public void TrailingSpacesAndWindowsLineEndsChangeNothing(string text)
    {
        var clean = TextLogs.Parse(text);

        var padded = TextLogs.Parse(text.Replace("\n", "  \r\n", StringComparison.Ordinal));

        Assert.Equal(clean.Steps, padded.Steps);
        Assert.Equal(clean.Errors, padded.Errors);
        Assert.Equal(clean.Causes, padded.Causes);
        Assert.Equal(clean.Broken, padded.Broken);
    }

    [Fact]
    public void AJobThatPrintsAnotherSystemsLogKeepsItsOwnFraming()
    {
        var log = TextLogs.Parse($"{GitHub}\n{Buildbot}");

        Assert.Equal("Set up job", log.Steps[0].Name);
        Assert.DoesNotContain(log.Steps, step => step.Name == "compile");
    }

    [Fact]
    public void PastTheCapOnStepsTheLastOneIsStillKept()
    {
        var groups = Enumerable.Range(1, 10_005).Select(number => $"##[group]Run {number}\n");

        var log = TextLogs.Parse(string.Concat(groups) + "##[error]too hot\n");

        Assert.Equal(10_000, log.Steps.Count);
        Assert.Equal(("Run 10005", "busted", 10_005, 10_006), TextLogs.StepsOf(log)[^1]);
        Assert.Contains("steps", Assert.Single(log.Warnings), StringComparison.Ordinal);
    }

    private static DateTimeOffset? At(string seconds) =>
        DateTimeOffset.Parse($"2025-01-02T03:04:{seconds}Z", CultureInfo.InvariantCulture);
}
