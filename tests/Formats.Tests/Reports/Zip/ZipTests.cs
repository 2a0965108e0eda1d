using System.IO.Compression;
using System.Text;
using Logherd.Formats.Tests.Input;

namespace Logherd.Formats.Tests.Reports;

public class ZipTests
{
    private static readonly byte[] JUnit = Encoding.UTF8.GetBytes(Samples.ByFormat["junit"]);
    private static readonly byte[] Tap = Encoding.UTF8.GetBytes(Samples.ByFormat["tap"]);

    [Fact]
    public void ReportsAreMergedAndOtherFilesPassedOver()
    {
        var zip = Zip(
            ("shard1/a.xml", JUnit), ("shard2/", []), ("shard2/a.xml", JUnit), ("__MACOSX/._a.xml", [0, 5, 22, 7]),
            ("pom.xml", [.. "<project/>"u8]), ("out.txt", [.. "error: noise"u8]), ("err.txt", []),
            ("shot.png", [0x89, .. "PNG"u8]));

        var log = Report.Parse(zip);

        Assert.Equal(("junit", (2, 2, 0), false), (log.Format, log.Counts(), log.Broken));
        Assert.Equal((2, 2), (log.Failures.Count, log.FlakyAttempts.Count));
        Assert.Empty(log.Warnings);
        Assert.Equal(SampleFiles.Describe(log), SampleFiles.Describe(SampleFiles.Parse(zip)));
    }

    [Fact]
    public void MixedFormatsAndInnerZipsMakeAZip()
    {
        var log = Report.Parse(Zip(("a.xml", JUnit), ("inner.zip", Zip(("b.tap", Tap)))));

        Assert.Equal(("zip", (2, 2, 0)), (log.Format, log.Counts()));
    }

    [Fact]
    public void AStoredEntryInUtf16DoesNotMakeTheZipUtf16()
    {
        var wide = Encoding.Unicode.GetBytes(Samples.ByFormat["junit"] + new string(' ', 2000));

        Assert.Equal((1, 1, 0), Report.Parse(Zip(("a.xml", wide))).Counts());
    }

    [Fact]
    public void ADamagedEntryIsNamedAndBreaksTheRun()
    {
        var log = Report.Parse(Zip(("good.xml", JUnit), ("inner.zip", Zip(("cut.xml", JUnit[..^20])))));

        Assert.Equal(((1, 1, 0), true), (log.Counts(), log.Broken));
        Assert.StartsWith("inner.zip/cut.xml cannot be read: The XML is cut off", Assert.Single(log.Warnings));
    }

    [Fact]
    public void AChangedByteIsFoundByTheChecksum()
    {
        var zip = Zip(("a.xml", JUnit));
        zip[zip.AsSpan().IndexOf("once"u8)]++;

        var refusal = Report.Refusal(zip);

        Assert.StartsWith("a.xml cannot be read: Its checksum", refusal.Message);
        Assert.False(refusal.IsOtherKindOfFile);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(42)]
    public void ANegativeSizeOrOffsetIsDamage(int field)
    {
        // Moves one field of the entry's record into a 64-bit extension, and gives it the value -2.
        const int nameEnd = 46 + 5;
        byte[] extension = [1, 0, 8, 0, .. BitConverter.GetBytes(-2L)];
        var zip = Zip(("a.xml", JUnit));
        var record = zip.AsSpan().IndexOf("PK\u0001\u0002"u8);
        zip.AsSpan(record + field, 4).Fill(0xFF);
        zip[record + 30] = (byte)extension.Length;
        zip[^10] += (byte)extension.Length;

        var refusal = Report.Refusal([.. zip[..(record + nameEnd)], .. extension, .. zip[(record + nameEnd)..]]);

        Assert.StartsWith("a.xml cannot be read: The zip's table of contents", refusal.Message);
    }

    [Fact]
    public void ARawLogAndItsSummaryCountEachFailureOnce()
    {
        var summary = """{"action":"test_result","test":"a","status":"FAIL","expected":"PASS","line":2}"""u8;
        var raw = """
            {"action":"test_start","time":1,"test":"a"}
            {"action":"test_end","time":2,"test":"a","status":"FAIL","expected":"PASS"}
            """u8;

        var log = Report.Parse(Zip(("a_errorsummary.log", [.. summary]), ("a_raw.log", [.. raw])));

        Assert.Equal(("mozlog", 1), (log.Format, log.Failures.Count));
    }

    [Fact]
    public void AZipWithoutReportsIsAnotherKindOfFile()
    {
        Assert.True(Report.Refusal(Zip(("notes.txt", [.. "hello"u8]))).IsOtherKindOfFile);
        Assert.True(Report.Refusal(Zip()).IsOtherKindOfFile);
    }

    [Fact]
    public void AZipThatIsCutOffIsRefused() =>
        Assert.Contains("damaged or cut off", Report.Refusal(Zip(("a.xml", JUnit))[..^30]).Message);

    [Fact]
    public void NestingHasALimit()
    {
        var three = Zip(("2.zip", Zip(("3.zip", Zip(("a.xml", JUnit))))));

        Assert.Equal(1, Report.Parse(three).Passed);
        Assert.Contains("limit of 3 deep", Report.Refusal(Zip(("1.zip", three))).Message);
    }

    [Fact]
    public void EntriesHaveALimit()
    {
        var entries = Enumerable.Range(0, 100_001).Select(index => ($"{index}/", Array.Empty<byte>()));

        Assert.Contains("100,000 entries", Report.Refusal(Zip([.. entries])).Message);
    }

    [Fact]
    public void TheSizeLimitHoldsForAllEntriesTogether()
    {
        byte[] padded = [.. JUnit, .. Enumerable.Repeat((byte)' ', 6000)];
        var zip = Zip(CompressionLevel.Optimal, ("a.xml", padded), ("b.xml", padded));

        var refusal = Assert.Throws<LogRefusedException>(
            () => LogParser.Parse(new MemoryStream(zip), new ParseOptions { MaxBytes = 10_000 }));

        Assert.Contains("limit of 10,000 bytes", refusal.Message);
    }

    internal static byte[] Zip(params (string Name, byte[] Content)[] entries) =>
        Zip(CompressionLevel.NoCompression, entries);

    internal static byte[] Zip(CompressionLevel level, params (string Name, byte[] Content)[] entries)
    {
        using var zip = new MemoryStream();
        using (var archive = new ZipArchive(zip, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in entries)
            {
                var entry = archive.CreateEntry(name, level);
                entry.LastWriteTime = new DateTimeOffset(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return zip.ToArray();
    }
}
