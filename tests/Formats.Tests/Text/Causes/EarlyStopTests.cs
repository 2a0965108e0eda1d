using Logherd.Formats.Tests.Reports;

namespace Logherd.Formats.Tests.Text;

public sealed class EarlyStopTests
{
    private const string Pytest = "<testsuite name='pytest'>";
    private const string Vitest = "<testsuite name='vitest tests'>";
    private const string Failed = "<testcase name='a'><failure/></testcase>";
    private const string CargoFailed = "error: test failed, to rerun pass `--lib`\n";
    private const string CTestFailed = "2/3 Test #2: boils .....***Failed    0.01 sec\n";
    private const string CTestCounts = "50% tests passed, 1 tests failed out of 2\n";

    [Theory]
    [InlineData("!!!!!!!! stopping after 1 failures !!!!!!!!")]
    [InlineData("!!!!!!!! xdist.dsession.Interrupted: stopping after 2 failures !!!!!!!!")]
    [InlineData("!!!!!!!! Interrupted: 1 error during collection !!!!!!!!")]
    [InlineData("!!!!!!!! KeyboardInterrupt !!!!!!!!")]
    [InlineData("!!!!!!!! _pytest.outcomes.Exit: no kettle !!!!!!!!")]
    [InlineData("Test Suites: 1 failed, 1 of 2 total")]
    [InlineData("Test Suites: 1 failed, 1 skipped, 2 passed, 3 of 9 total")]
    [InlineData(" Test Files  1 failed (2)")]
    [InlineData("      Tests  1 failed | 1 passed (4)")]
    [InlineData("  4 did not run")]
    [InlineData("warning: 1/9 test was not run due to test failure")]
    [InlineData("[INFO] kettle-web ......................... SKIPPED")]
    [InlineData("panic: no lid [recovered]")]
    [InlineData(CargoFailed)]
    public void ARunnerSaysThatItStopped(string line) =>
        Assert.Equal(new LogCause(2, line.Trim(), CauseKinds.Stop), TextLogs.Parse($"Testing\n{line}\n").EarlyStop);

    [Theory]
    [InlineData("======== 1 failed, 2 passed, 4 deselected in 0.1s ========")]
    [InlineData("Test Suites: 1 failed, 1 skipped, 1 of 2 total")]
    [InlineData("      Tests  1 failed | 1 passed | 1 expected fail | 2 skipped | 1 todo (6)")]
    [InlineData("test_kettle.py::test_boils SKIPPED")]
    [InlineData("error: doctest failed, to rerun pass `--doc`")]
    [InlineData(CargoFailed + "error: 1 target failed:")]
    [InlineData(CTestFailed + "3/3 Test #3: pours .....***Not Run (Disabled)   0.00 sec\n" + CTestCounts)]
    public void ARunThatWentOnToItsEndDidNotStop(string text) =>
        Assert.Null(TextLogs.Parse($"Testing\n{text}\n").EarlyStop);

    [Theory]
    [InlineData(0)]
    [InlineData(200)]
    public void CTestStoppedIfItsLastResultIsNotThatOfTheLastTest(int linesOfOutput)
    {
        var output = string.Concat(Enumerable.Repeat("boiling\n", linesOfOutput));

        Assert.Equal(2 + linesOfOutput, TextLogs.Parse(CTestFailed + output + CTestCounts).EarlyStop?.Line);
    }

    [Theory]
    [InlineData("1..3\nok 1\nBail out! no kettle\n", true)]
    [InlineData(Pytest + "<testcase name='a'/><testcase time='0'/></testsuite>", true)]
    [InlineData(Pytest + "<testcase name='a'><error message='collection failure'/></testcase></testsuite>", true)]
    [InlineData(Pytest + Failed + "<testcase name='b' time='0'/></testsuite>", false)]
    [InlineData(Vitest + Failed + "<testcase name='b' time='0'/></testsuite>", true)]
    [InlineData(Vitest + Failed + "<testcase name='b' time='0.0001'/></testsuite>", false)]
    [InlineData("<TestRun><ResultSummary outcome='Aborted'/></TestRun>", true)]
    public void AReportShowsWhetherItsRunStopped(string report, bool stopped) =>
        Assert.Equal(stopped, Report.Parse(report).EarlyStop is not null);

    [Theory]
    [InlineData("panic: no lid [recovered]", true)]
    [InlineData("fatal error: printed by the test", false)]
    public void APanicEndsAGoPackage(string output, bool stopped)
    {
        var report = $$"""
            {"Action":"run","Package":"kettle","Test":"TestBoils"}
            {"Action":"output","Package":"kettle","Test":"TestBoils","Output":"{{output}}\n"}
            {"Action":"fail","Package":"kettle","Test":"TestBoils"}
            {"Action":"fail","Package":"kettle"}
            """;

        Assert.Equal(stopped, Report.Parse(report).EarlyStop is not null);
    }
}
