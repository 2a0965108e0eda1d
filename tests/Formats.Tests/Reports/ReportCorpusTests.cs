using System.Text.Json.Nodes;
using Logherd.Formats.Input;

namespace Logherd.Formats.Tests.Reports;

public class ReportCorpusTests
{
    public static TheoryData<string> TextLogs => Corpus.Files("logs/text", "*.gz");

    public static TheoryData<string> Folders => ["ctrf", "gotest", "junit", "nunit2", "nunit3", "tap", "trx", "xunit"];

    [Theory]
    [MemberData(nameof(Folders))]
    public void EveryReportGivesItsFormatAndCountsWithoutItsName(string format)
    {
        Assert.All(Expectations(format), file =>
        {
            var log = Report.Parse(File.ReadAllBytes(file.Path));

            Assert.Equal(format, log.Format);
            Assert.Equal((int)file.Expected["tests"]!, log.Results.Count);
            Assert.Equal(
                ((int)file.Expected["passed"]!, (int)file.Expected["failed"]!, (int)file.Expected["skipped"]!),
                log.Counts());
            Assert.Equal(log.Failed, log.Failures.Count);
            Assert.All(log.Failures, failure => Assert.True(failure.Line > 0));
        });
    }

    [Fact]
    public void EveryRefusalHasTheExpectedCause()
    {
        Assert.All(Expectations("refused"), file =>
        {
            var reason = (string)file.Expected["refused"]!;
            var refusal = Assert.Throws<LogRefusedException>(
                () => Report.Parse(File.ReadAllBytes(file.Path), Path.GetFileName(file.Path)));

            var words = reason switch
            {
                _ when reason.StartsWith("empty", StringComparison.Ordinal) => "empty",
                _ when reason.StartsWith("truncated", StringComparison.Ordinal) => "cut off",
                _ when reason.Contains("root is") => reason.Split(' ')[^1],
                _ when reason.Contains("JSON") => "JSON is malformed",
                _ => "plain text",
            };
            Assert.Contains(words, refusal.Message);
            Assert.Equal(reason.Contains("well-formed"), refusal.IsOtherKindOfFile);
        });
    }

    [Theory]
    [MemberData(nameof(TextLogs))]
    public void AConsoleLogIsNotTakenForAReport(string path)
    {
        using var file = File.OpenRead(Corpus.PathOf(path));
        using var content = LogInput.Open(file, long.MaxValue, default);

        Assert.Null(LogParser.ReadStructured(content, new ParseOptions()));
    }

    private static List<(string Path, JsonNode Expected)> Expectations(string folder)
    {
        var expected = JsonNode.Parse(File.ReadAllText(Corpus.PathOf("reports/expected.json")))!;
        var files = Directory.GetFiles(Corpus.PathOf($"reports/{folder}"));
        Assert.NotEmpty(files);
        return [.. files.Select(path => (path, expected[$"{folder}/{Path.GetFileName(path)}"]!))];
    }
}
