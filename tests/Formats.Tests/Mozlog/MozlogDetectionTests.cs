using Logherd.Formats.Input;
using Logherd.Formats.Mozlog;
using Logherd.Formats.Tests.Input;

namespace Logherd.Formats.Tests.Mozlog;

public class MozlogDetectionTests
{
    [Theory]
    [InlineData("""{"action": "login", "time": 5, "user": "kim"}""")]
    [InlineData("""{"action": "log", "time": "noon"}""")]
    [InlineData("""{"Action": "run", "Test": "TestCart"}""")]
    [InlineData("""{"event": {"action": "test_end"}}""")]
    [InlineData("""{"results": [{"name": "cart", "score": 4}]}""")]
    [InlineData("""{"results": {"tool": {}, "tests": []}}""")]
    [InlineData("a\nb\nc\nd\n{\"action\": \"test_start\", \"test\": \"a\"}\ne\nf\ng\nerror: h\n")]
    public void OtherJsonAndTextThatQuotesARecordAreNotTaken(string text)
    {
        using var input = LogInput.Open(new MemoryStream(SampleFiles.Utf8(text)), long.MaxValue, default);

        Assert.Null(MozlogDetection.ChooseParser(input));
        Assert.False(WptReportReader.Recognises(input.Head));
    }

    [Theory]
    [InlineData("""{"action": "log", "time": 5, "level": "INFO", "message": "m"}""", "mozlog")]
    [InlineData("""{"action": "suite_start", "run_info": {}, "results": []}""", "mozlog")]
    [InlineData("""{"action": "log", "line": 5, "level": "ERROR", "message": "m"}""", "errorsummary")]
    [InlineData("""{"groups": [], "action": "test_groups"}""", "errorsummary")]
    [InlineData("""{"results": [], "time_start": 4}""", "wptreport")]
    [InlineData("""{"results": [{"subtests": [], "test": "/a", "status": "OK"}]}""", "wptreport")]
    [InlineData("{\"action\": \"suite_start\"}\na\nb\nc\nd\ne\nf\ng\nh\n", "mozlog")]
    [InlineData("a\nb\nc\nd\ne\nf\ng\nh\ni\n{\"action\": \"suite_start\"}\n", "mozlog")]
    public void OneRecordIsEnoughToTellTheFormat(string text, string format) =>
        Assert.Equal(format, SampleFiles.Parse(text).Format);

    [Theory]
    [InlineData("LONG\n{\"action\": \"suite_start\"}\n")]
    [InlineData("{\"a\": \"LONG\"}\n{\"tests\": [\"LONG\"], \"action\": \"suite_start\"}\n")]
    [InlineData(" {\"tests\": [\"LONGLONG\"], \"action\": \"suite_start\"}\n")]
    public void TheLinesUpToTheFirstRecordMayBeLong(string text) =>
        Assert.Equal("mozlog", SampleFiles.Parse(text.Replace("LONG", new string('x', 200_000))).Format);

    [Fact]
    public void AnotherProgramsLogWithOneActionInCommonIsText()
    {
        var logins = string.Concat(Enumerable.Repeat("{\"action\": \"login\", \"time\": 5}\n", 10));

        Assert.Equal("text", SampleFiles.Parse(logins + "{\"action\": \"shutdown\", \"time\": 6}\n").Format);
    }

    [Fact]
    public void AnotherRunnersTimedEventsAreNoTextLog()
    {
        const string Events = "{\"type\": \"start\", \"time\": 0}\n{\"type\": \"testDone\", \"time\": 6}\n";

        Assert.Contains("JSON lines", Assert.Throws<LogRefusedException>(() => SampleFiles.Parse(Events)).Message);
    }
}
