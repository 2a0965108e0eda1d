namespace Logherd.Formats.Tests.Reports;

public class GnuReportTests
{
    private const string Console = """
        make  check-TESTS
        make[1]: Entering directory '/src'
        PASS: add.sh
        FAIL: sum.sh
        SKIP: net.sh
        XFAIL: old.sh
        XPASS: new.sh
        PASS: tap.test 1 - opens
        FAIL: tap.test 2 - closes
        ERROR: tap.test - exited with status 3
        ============================================================================
        Testsuite summary for shop 1.0
        ============================================================================
        # TOTAL: 8
        # PASS:  2
        make[1]: *** [Makefile:9: test-suite.log] Error 1

        """;

    private const string SuiteLog = """
        ================================
           shop 1.0: ./test-suite.log
        ================================

        # TOTAL: 8
        # PASS:  2

        .. contents:: :depth: 2

        FAIL: sum
        =========

        FAIL: 1 + 1 gave 3
        cleaning up
        FAIL sum.sh (exit status: 1)

        ERROR: tap
        ==========

        ok 1 - opens
        PASS: tap.test 1 - opens
        not ok 2 - closes
        FAIL: tap.test 2 - closes
        ERROR: tap.test - exited with status 3

        """;

    [Fact]
    public void EachAutomakeLineIsAResult()
    {
        var log = Report.Parse(Console.Replace("PASS: add", "\e[0;32mPASS\e[m: add"));

        Assert.Equal("automake", log.Format);
        Assert.Equal(
            [
                "PASS add.sh", "FAIL sum.sh", "SKIP net.sh", "XFAIL old.sh", "XPASS new.sh",
                "PASS tap.test > opens", "FAIL tap.test > closes", "ERROR tap.test",
            ],
            log.Rows());
        Assert.Equal((3, 4, 1), log.Counts());
        Assert.Equal("exited with status 3", log.Failures[^1].Message);
        Assert.False(log.Broken);
    }

    [Fact]
    public void TheSuiteLogGivesTheSameNamesAndSaysWhatItLeavesOut()
    {
        var log = Report.Parse(SuiteLog);

        Assert.Equal(["FAIL sum.sh", "PASS tap.test > opens", "FAIL tap.test > closes", "ERROR tap.test"], log.Rows());
        Assert.Equal(("FAIL: 1 + 1 gave 3", 10), (log.Failures[0].Message, log.Failures[0].Line));
        Assert.Contains("2 tests passed", Assert.Single(log.Warnings));
    }

    [Fact]
    public void ASuiteLogAfterTheConsoleAddsOutputAndNoResults()
    {
        var log = Report.Parse(Console + SuiteLog);

        Assert.Equal(Report.Parse(Console).Rows(), log.Rows());
        Assert.Equal("FAIL: 1 + 1 gave 3\ncleaning up", log.Failures[0].Stack);
        Assert.Empty(log.Warnings);
    }

    [Fact]
    public void MakeFailingWithoutAFailedTestBreaksTheRun()
    {
        var log = Report.Parse("PASS: a\nb.c:3:1: error: no such type\nmake: *** [b.o] Error 1\n");

        Assert.True(log.Broken);
        Assert.Equal(new ErrorLine(2, "b.c:3:1: error: no such type"), log.Causes[0]);
    }

    [Fact]
    public void ChecksTextAndXmlAgree()
    {
        var text = Report.Parse("""
            Running suite Shop
            cart.c:5:P:Core:adds:0: Passed
            C:\src\cart.c:9:F:Core:sums:2: Assertion 'a: 1' failed
            cart.c:12:E:Limits:waits:0: (after this point) Test timeout expired
            Results for all suites run:
            33%: Checks: 3, Failures: 1, Errors: 1
            """);
        var xml = Report.Parse("""
            <testsuites xmlns="http://check.sourceforge.net/ns"><suite><title>Shop</title>
              <test result="success"><id>adds</id><duration>0.5</duration><description>Core</description></test>
              <test result="failure"><fn>C:\src\cart.c:9</fn><id>sums</id><iteration>2</iteration>
                <duration>-1.0</duration><description>Core</description><message>Assertion 'a: 1' failed</message>
              </test>
              <test result="error"><id>waits</id><description>Limits</description>
                <message>Test timeout expired</message></test>
            </suite></testsuites>
            """);

        Assert.All([text, xml], log =>
        {
            Assert.Equal(("check", false), (log.Format, log.Broken));
            Assert.Equal(["PASS Shop:Core:adds", "FAIL Shop:Core:sums[2]", "TIMEOUT Shop:Limits:waits"], log.Rows());
            Assert.Equal("Assertion 'a: 1' failed", log.Failures[0].Message);
            Assert.Equal(@"C:\src\cart.c:9", log.Failures[0].Stack);
        });
        Assert.Equal([500, null, null], xml.Results.Select(result => result.DurationMs));
    }

    [Fact]
    public void ChecksConsoleNamesOnlyFailuresAndSaysSo()
    {
        var log = Report.Parse("""
            Running suite(s): Shop
             Till
            50%: Checks: 2, Failures: 0, Errors: 1
            cart.c:12:S:Core:adds:0: (after this point) Received signal 11 (Segmentation fault)
            """);

        Assert.Equal(["CRASH Core:adds"], log.Rows());
        Assert.Contains("CK_VERBOSITY", Assert.Single(log.Warnings));
    }

    [Theory]
    [InlineData("Running suite Shop\ncart.c:5:P:Core:adds:0: Passed\n", "before its summary")]
    [InlineData("Running suite(s): Shop\n50%: Checks: 2, Failures: 1, Errors: 0\n", "does not name them")]
    public void ARunOfCheckThatHidesItsEndIsBroken(string text, string cause) =>
        Assert.Contains(cause, Assert.Single(Report.Parse(text).Causes).Text);
}
