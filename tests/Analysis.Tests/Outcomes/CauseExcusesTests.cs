using Logherd.Analysis.Outcomes;

namespace Logherd.Analysis.Tests;

public class CauseExcusesTests
{
    private static readonly ReportedFailure[] Boils = [new("test_kettle.test_boils", null, "assert 80 == 100", null)];

    [Theory]
    [InlineData("test_kettle.TestLid.test_shuts[2]", "FAILED test_kettle.py::TestLid::test_shuts[2] - assert 3 == 2")]
    [InlineData("kettle > kettle boils water", "  ● kettle › boils water")]
    [InlineData("kettle > kettle boils water", "    ✕ boils water (19 ms)")]
    [InlineData("a.test.mjs > kettle > boils water", " FAIL  a.test.mjs > kettle > boils water")]
    [InlineData("kettle > kettle boils water", "  1) kettle")]
    [InlineData("example.com/tea.TestBoils/when_empty", "    --- FAIL: TestBoils/when_empty (0.00s)")]
    [InlineData("tea.KettleTest.boils", "[ERROR]   KettleTest.boils:12 expected: <100> but was: <80>")]
    [InlineData("tea.KettleTest.boils()", "KettleTest > boils() FAILED")]
    [InlineData("Tea.KettleTests.Boils(litres: 1.5)", "  Failed Tea.KettleTests.Boils(litres: 1.5) [11 ms]")]
    [InlineData("tea > lid::shuts", "        FAIL [   0.019s] (2/2) tea lid::shuts")]
    [InlineData("boils", "2/3 Test #2: boils ............***Failed    0.01 sec")]
    public void ALineThatNamesAnExcusedTestNeedsNoExcuse(string test, string line)
    {
        Assert.Empty(Unexcused(CauseKind.Test, line, [new(test, null, null, null)]));
        Assert.Single(Unexcused(CauseKind.Test, line, [new("teapot.pours", null, null, null)]));
    }

    [Fact]
    public void AnErrorIsNotExcusedByTheNameOfATestThatItHappensToHold() =>
        Assert.Single(Unexcused(CauseKind.Error, "boils.c:1:1: error: no lid", [new("boils", null, null, null)]));

    [Fact]
    public void AnErrorInAFailedTestsStackIsAboutThatTest()
    {
        ReportedFailure[] failures = [new("compiles", null, null, "running cc\na.c:1:1: error: no lid\n")];

        Assert.Empty(Unexcused(CauseKind.Error, "a.c:1:1: error: no lid", failures));
    }

    [Theory]
    [InlineData("a.c:40:9: error: no lid", "a.c:12:3: error: no lid")]
    [InlineData("    ✕ pours (19 ms)", "    ✕ pours")]
    [InlineData("[gw1] [  5%] FAILED a.py::test_pours", "[gw0] [100%] FAILED a.py::test_pours")]
    public void ACauseIsExcusedByALineOfTheSameSignature(string line, string earlier)
    {
        Assert.Empty(Unexcused(CauseKind.Error, line, [], earlier));
        Assert.Single(Unexcused(CauseKind.Error, line, [], "a.c:12:3: error: no spout"));
    }

    [Fact]
    public void DetailsCountOnlyWhereNoReportNamesTheFailedTests()
    {
        Assert.Empty(Unexcused(CauseKind.Detail, "E   KeyError: 'lid'", Boils));
        Assert.Single(Unexcused(CauseKind.Detail, "E   KeyError: 'lid'", []));
    }

    [Fact]
    public void AMessageThatSaysNothingIsNoCauseButACrashIs()
    {
        Assert.Empty(Unexcused(CauseKind.Message, "Error: the build failed", Boils));
        Assert.Single(Unexcused(CauseKind.Error, "Segmentation fault", Boils));
    }

    [Fact]
    public void NoEarlierLogExcusesWhatWasNotKept()
    {
        var last = new LoggedCause(1, 1, "a.c:1:1: error: no lid", CauseKind.Error) { IsLastKept = true };

        Assert.Equal([last], CauseExcuses.FindUnexcused([last], [], [last.Text]));
    }

    private static List<LoggedCause> Unexcused(
        CauseKind kind, string line, ReportedFailure[] failures, params string[] known) =>
        CauseExcuses.FindUnexcused([new LoggedCause(1, 1, line, kind)], failures, known);
}
