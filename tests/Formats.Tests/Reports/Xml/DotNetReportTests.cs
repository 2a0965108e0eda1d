namespace Logherd.Formats.Tests.Reports;

public class DotNetReportTests
{
    [Theory]
    [InlineData("outcome='Passed'", "PASS", Outcome.Passed)]
    [InlineData("outcome='Failed'", "FAIL", Outcome.Failed)]
    [InlineData("outcome='Timeout'", "TIMEOUT", Outcome.Failed)]
    [InlineData("outcome='Error'", "ERROR", Outcome.Failed)]
    [InlineData("outcome='Aborted'", "ABORTED", Outcome.Failed)]
    [InlineData("outcome='NotRunnable'", "ERROR", Outcome.Failed)]
    [InlineData("", "ERROR", Outcome.Failed)]
    [InlineData("outcome='NotExecuted'", "SKIP", Outcome.Skipped)]
    [InlineData("outcome='Inconclusive'", "INCONCLUSIVE", Outcome.Skipped)]
    [InlineData("outcome='Sideways'", "UNKNOWN", Outcome.Skipped)]
    internal void EachTrxOutcomeHasAStatus(string attribute, string status, Outcome outcome)
    {
        var log = Trx($"<Results><UnitTestResult testName='a' {attribute}/></Results>");

        Assert.Equal((status, outcome), (log.Results[0].Status, log.Results[0].Outcome));
        Assert.Equal(status == "UNKNOWN", log.Warnings.Count > 0);
    }

    [Theory]
    [InlineData("00:01:02.5000000", 62_500.0)]
    [InlineData("00:00:02", 2000.0)]
    [InlineData("00:00:00,25", 250.0)]
    [InlineData("1.00:00:00", 86_400_000.0)]
    [InlineData("5", null)]
    public void TrxDurationsAreClockTimes(string duration, double? ms)
    {
        var log = Trx($"<Results><UnitTestResult testName='a' outcome='Passed' duration='{duration}'/></Results>");

        Assert.Equal(ms, log.Results[0].DurationMs);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TrxResultsGetTheirClassWhicheverComesFirst(bool resultsFirst)
    {
        const string definitions = """
            <TestDefinitions>
              <UnitTest id="1"><TestMethod className="Shop.Cart(1,2), Shop, Version=1.0" name="Adds"/></UnitTest>
              <UnitTest id="2"><TestMethod className="Shop.Till" name="Opens"/></UnitTest>
            </TestDefinitions>
            """;
        const string results = """
            <Results>
              <UnitTestResult testId="2" testName="Shop.Till.Opens" outcome="Passed"/>
              <UnitTestResult testId="1" testName="Adds" outcome="Failed">
                <Output><ErrorInfo><Message>no</Message><StackTrace>at Adds</StackTrace></ErrorInfo></Output>
                <ResultFiles><ResultFile path="pc\shot.png"/></ResultFiles>
              </UnitTestResult>
            </Results>
            """;

        var log = Trx(resultsFirst ? results + definitions : definitions + results);

        Assert.Equal(["PASS Shop.Till.Opens", "FAIL Shop.Cart(1,2).Adds"], log.Rows());
        var failure = Assert.Single(log.Failures);
        Assert.Equal(("Shop.Cart(1,2).Adds", "no", "at Adds"), (failure.Test, failure.Message, failure.Stack));
        Assert.Equal([@"pc\shot.png"], failure.Attachments!);
    }

    [Fact]
    public void TrxCountsInnerRowsAndNotTheirParent()
    {
        var log = Trx("""
            <Results>
              <UnitTestResult testId="1" testName="Adds" outcome="Failed"><InnerResults>
                <UnitTestResult testId="7" testName="Adds (1)" outcome="Passed"/>
                <UnitTestResult testId="1" testName="Adds (2)" outcome="Failed"/>
              </InnerResults></UnitTestResult>
              <TestResultAggregation testName="Ordered" outcome="Passed"><InnerResults>
                <UnitTestResult testName="First" outcome="Passed"/>
              </InnerResults></TestResultAggregation>
              <WebTestResult testName="Home" outcome="Passed"/>
            </Results>
            <TestDefinitions><UnitTest id="1"><TestMethod className="Cart"/></UnitTest></TestDefinitions>
            """);

        Assert.Equal(["PASS Cart.Adds (1)", "FAIL Cart.Adds (2)", "PASS First", "PASS Home"], log.Rows());
        Assert.False(log.Broken);
    }

    [Theory]
    [InlineData("Passed", "Failed", "The host crashed", true)]
    [InlineData("Failed", "Failed", "The active test run was aborted. Reason: crash", true)]
    [InlineData("Failed", "Failed", "Exit code 2", false)]
    [InlineData("Passed", "Completed", "a line on stderr", false)]
    public void ATrxRunIsBrokenByErrorsThatNoTestExplains(string test, string run, string error, bool broken)
    {
        var log = Trx($"""
            <Results><UnitTestResult testName="a" outcome="{test}"/></Results>
            <ResultSummary outcome="{run}"><RunInfos>
              <RunInfo outcome="Error"><Text>{error}</Text></RunInfo>
            </RunInfos></ResultSummary>
            """);

        Assert.Equal(broken, log.Broken);
        Assert.Equal(broken ? [error] : [], log.Causes.Select(cause => cause.Text));
    }

    [Fact]
    public void NUnit2ReadsResultsOldAndNew()
    {
        var log = Report.Parse("""
            <test-results><test-suite name="s" result="Failure"><results>
              <test-case name="C.a" result="Success" time="0,5"/>
              <test-case name="C.b" result="NotRunnable"><reason><message>no arguments</message></reason></test-case>
              <test-case name="C.c" result="Ignored"/>
              <test-case name="C.d" executed="False"/>
              <test-case name="C.e" executed="True" success="False">
                <failure><message>no</message><stack-trace>at e</stack-trace></failure>
              </test-case>
            </results></test-suite></test-results>
            """);

        Assert.Equal("nunit2", log.Format);
        Assert.Equal(["PASS C.a", "ERROR C.b", "SKIP C.c", "SKIP C.d", "FAIL C.e"], log.Rows());
        Assert.Equal(500, log.Results[0].DurationMs);
        Assert.Equal(["no arguments", "no"], log.Failures.Select(failure => failure.Message));
        Assert.False(log.Broken);
    }

    [Theory]
    [InlineData("<test-suite><results><test-case name='a' result='Success'/></results></test-suite>", "nunit2")]
    [InlineData("<test-suite><test-case name='a' result='Passed'/></test-suite>", "nunit3")]
    public void ABareNUnitSuiteIsToldByItsResultsElement(string xml, string format) =>
        Assert.Equal(format, Report.Parse(xml).Format);

    [Fact]
    public void NUnit3LabelsRefineTheStatusAndNotTheCount()
    {
        var log = Report.Parse("""
            <test-run result="Failed"><test-suite result="Failed" site="Child">
              <failure><message>One or more child tests had errors</message></failure>
              <test-case name="a" fullname="C.a" result="Warning" time="2"/>
              <test-case fullname="C.b" result="Failed" label="Error" duration="0.25">
                <attachments><attachment><filePath>/tmp/b.png</filePath></attachment></attachments>
              </test-case>
              <test-case fullname="C.c" result="Skipped" label="Error"/>
            </test-suite></test-run>
            """);

        Assert.Equal(["WARNING C.a", "ERROR C.b", "SKIP C.c"], log.Rows());
        Assert.Equal((1, 1, 1), log.Counts());
        Assert.Equal([2000, 250, null], log.Results.Select(result => result.DurationMs));
        Assert.Equal(["/tmp/b.png"], log.Results[1].Attachments!);
        Assert.False(log.Broken);
    }

    [Fact]
    public void AFailedNUnitTeardownBreaksTheRunOnce()
    {
        var log = Report.Parse("""
            <test-run result="Failed"><test-suite fullname="Shop" result="Failed" site="Child">
              <test-suite fullname="Shop.Cart" result="Failed" site="TearDown">
                <failure><message>disk full</message></failure><test-case fullname="a" result="Passed"/>
              </test-suite>
            </test-suite></test-run>
            """);

        Assert.True(log.Broken);
        Assert.Equal(new ErrorLine(2, "Shop.Cart: disk full"), Assert.Single(log.Errors));
    }

    [Fact]
    public void XUnitReadsTestsAttachmentsAndErrorsOutsideThem()
    {
        var log = Report.Parse("""
            <assemblies><assembly name="C:\ci\Shop.Tests.dll">
              <errors><error name="Fixture"><failure><message>no database</message></failure></error></errors>
              <collection>
                <test name="Shop.Tests.Cart.Adds(n: 1)" type="Shop.Tests.Cart" result="Fail" time="0,014">
                  <failure><message>no</message><stack-trace>at Adds</stack-trace></failure>
                  <attachments><attachment name="page">text</attachment></attachments>
                </test>
                <test name="opens at nine" type="Common.Till" result="NotRun"/>
              </collection>
            </assembly></assemblies>
            """);

        Assert.Equal(["FAIL Shop.Tests.Cart.Adds(n: 1)", "SKIP Common.Till > opens at nine"], log.Rows());
        Assert.Equal([null, "Shop.Tests"], log.Results.Select(result => result.Subsuite));
        Assert.Equal(14, log.Results[0].DurationMs);
        Assert.Equal(["page"], log.Failures[0].Attachments!);
        Assert.Equal("Fixture: no database", Assert.Single(log.Causes).Text);
    }

    [Fact]
    public void XUnitVersionOneHasAnAssemblyAsItsRoot()
    {
        var log = Report.Parse("<assembly name='a.dll'><class><test name='A.b' result='Pass'/></class></assembly>");

        Assert.Equal("xunit", log.Format);
        Assert.Equal(["PASS A.b"], log.Rows());
    }

    private static ParsedLog Trx(string content) =>
        Report.Parse($"<TestRun xmlns='http://microsoft.com/schemas/VisualStudio/TeamTest/2010'>{content}</TestRun>");
}
