using System.IO.Compression;
using Logherd.Formats.Input;
using static Logherd.Formats.Tests.Input.SampleFiles;

namespace Logherd.Formats.Tests.Input;

public class GzipTests
{
    private static readonly byte[] Report =
        Utf8("""{"run_info": {}, "results": [{"test": "/a.html", "status": "OK", "subtests": []}]}""");

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(100_000)]
    public void MembersAreJoinedAndWhatTrailsThemIsIgnored(int maxPiece)
    {
        byte[] file = [.. Gzip(Log(3)), .. Gzip(Log(2)), 0, 0, .. "padding"u8];

        var log = Parse(new ChoppedStream(file, maxPiece));

        Assert.Equal(5, log.Results.Count);
        Assert.Empty(log.Warnings);
        Assert.False(log.Broken);
    }

    [Fact]
    public void GzipInGzipIsReadUpToTheLimit()
    {
        var file = Gzip(Gzip(Gzip(Gzip(Log(3)))));

        Assert.Equal(3, Parse(file).Results.Count);
        Assert.Equal("The file is gzipped more than 4 times over.", Refusal(Gzip(file)).Message);
    }

    [Theory]
    [InlineData(CompressionLevel.Optimal, 1)]
    [InlineData(CompressionLevel.Optimal, 100_000)]
    [InlineData(CompressionLevel.NoCompression, 100_000)]
    public void ACutAtAnyByteIsNoticedAndInventsNothing(CompressionLevel level, int maxPiece)
    {
        var content = Log(12);
        var firstMember = Gzip(content, level);
        byte[] file = [.. firstMember, .. firstMember];
        byte[] whole = [.. content, .. content];

        for (var length = 2; length <= file.Length; length++)
        {
            using var input = LogInput.Open(new ChoppedStream(file[..length], maxPiece), long.MaxValue, default);
            using var read = new MemoryStream();
            input.CopyTo(read);

            var isWhole = length % firstMember.Length == 0;
            Assert.Equal(isWhole ? null : "The gzip data is cut off", input.Damage);
            Assert.True(whole.AsSpan().StartsWith(read.ToArray()));
        }
    }

    [Fact]
    public void ACutOffLogKeepsWhatCanBeReadAndIsBroken()
    {
        var file = Gzip(Log(2000));

        var log = Parse(file[..(file.Length / 2)]);

        Assert.InRange(log.Results.Count, 500, 1500);
        Assert.True(log.Broken);
        Assert.Equal("The gzip data is cut off; only the part before that was read.", log.Warnings[0]);
    }

    [Fact]
    public void AWrongChecksumIsReported()
    {
        var file = Gzip(Log(5000));
        file[^6] ^= 0xFF;

        var log = Parse(file);

        Assert.True(log.Broken);
        Assert.InRange(log.Results.Count, 4000, 5000);
        Assert.StartsWith("The gzip data is corrupt", log.Warnings[0]);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(15)]
    public void ACutOffReportIsRefused(int missingBytes) =>
        Assert.Equal(
            "The gzip data is cut off, so the report is not whole.", Refusal(Gzip(Report)[..^missingBytes]).Message);

    [Fact]
    public void AGzipOfWhichNothingCanBeReadIsRefused() =>
        Assert.Equal("The gzip data is cut off, and none of it can be read.", Refusal(Gzip(Log(3))[..11]).Message);

    [Fact]
    public void AFailureOfTheSourceIsNotTakenForDamageToTheFile()
    {
        var file = Gzip(Log(5000));

        Assert.Throws<InvalidDataException>(() => Parse(new FailingStream(file[..(file.Length / 2)])));
    }

    [Fact]
    public void TheSizeLimitAppliesToTheInflatedBytes()
    {
        var content = Log(100);

        ParsedLog ParseWithin(long limit) =>
            LogParser.Parse(new MemoryStream(Gzip(content)), new ParseOptions { MaxBytes = limit });

        Assert.Equal(100, ParseWithin(content.Length).Results.Count);
        Assert.Contains("limit", Assert.Throws<LogRefusedException>(() => ParseWithin(content.Length - 1)).Message);
    }

    private static byte[] Log(int tests) => Utf8(string.Concat(Enumerable.Range(0, tests).Select(
        number => $$"""{"action": "test_end", "test": "t{{number}}.js", "status": "OK"}""" + "\n")));

    private sealed class FailingStream(byte[] bytes) : ReadOnlyStream
    {
        private int _position;

        public override int Read(Span<byte> buffer)
        {
            buffer[0] = _position < bytes.Length ? bytes[_position++] : throw new InvalidDataException("Store fault.");
            return 1;
        }
    }
}
