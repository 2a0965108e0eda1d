namespace Logherd.Formats.Tests.Reports;

public class UnknownFormatTests
{
    private const string Events = "{\"kind\":\"begin\",\"checks\":2}\n{\"kind\":\"check\",\"good\":false}\n";

    [Theory]
    [InlineData("<verdicts><check good='no'/></verdicts>", null, "<verdicts>")]
    [InlineData("{\"checks\": [], \"good\": false}", null, "checks, good")]
    [InlineData(Events, null, "kind, checks")]
    [InlineData(Events + "{\"kind\":\"en", "out.log", "kind, checks")]
    [InlineData("{\"level\":1}\nprinted by a test\n", "out.ndjson.gz", "level")]
    public void DataOfAnUnknownFormatIsRefusedWithWhatWasSeen(string text, string? name, string seen)
    {
        var refusal = Report.Refusal(text, name);

        Assert.True(refusal is { IsUnknownFormat: true, IsOtherKindOfFile: true });
        Assert.Contains(seen, refusal.Message);
    }

    [Theory]
    [InlineData(Events + "error: no lid\n")]
    [InlineData("{\"msg\":\"filling\"}\n{\"msg\":\"boiling\"}\n")]
    [InlineData("{standard input}: Assembler messages:\n")]
    [InlineData("<==> 50% EXECUTING\nboiling\n")]
    public void AConsoleLogThatBeginsWithABracketStaysAText(string text) =>
        Assert.Equal("text", Report.Parse(text, "console.log").Format);

    [Fact]
    public void AZipOfUnknownDocumentsMayBeAReportButABuildsOutputIsNot()
    {
        (string, byte[]) document = ("a.json", [.. "{\"good\": false}"u8]);
        (string, byte[]) script = ("a.js", [.. "boil()"u8]);

        Assert.Contains("a.json", Report.Refusal(ZipTests.Zip(document, script)).Message);
        Assert.True(Report.Refusal(ZipTests.Zip(document, script)).IsUnknownFormat);
        Assert.False(Report.Refusal(ZipTests.Zip(document, script, ("b.js", [.. "pour()"u8]))).IsUnknownFormat);
    }

    [Fact]
    public void APictureIsNoUnknownFormat() => Assert.False(Report.Refusal([0x89, .. "PNG"u8]).IsUnknownFormat);
}
