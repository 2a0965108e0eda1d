using System.Text;
using Logherd.Formats.Input;
using static Logherd.Formats.Tests.Input.SampleFiles;

namespace Logherd.Formats.Tests.Input;

public class EncodingTests
{
    private const string Log = """
        {"action": "test_start", "test": "café 😀.js", "time": 1}
        {"action": "test_end", "test": "café 😀.js", "status": "FAIL", "expected": "PASS", "time": 9}
        """;

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16LE")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32LE")]
    [InlineData("utf-32BE")]
    public void EveryUnicodeEncodingGivesTheSameResultWithOrWithoutItsMark(string name)
    {
        var clean = Describe(Parse(Log));

        foreach (var marks in (string[])["", "\uFEFF", "\uFEFF\uFEFF"])
        {
            var file = Encoding.GetEncoding(name).GetBytes(marks + Log);
            Assert.Equal(clean, Describe(Parse(new ChoppedStream(file, 3))));
            Assert.Equal(clean, Describe(Parse(Gzip(file))));
        }
    }

    [Fact]
    public void BytesThatAreNotUtf8AreReadAsWindows1252WithOneWarning()
    {
        byte[] file =
            [.. "{\"action\": \"test_end\", \"status\": \"OK\", \"test\": \"é caf"u8, 0xE9, 0x80, .. "\"}\n"u8];

        var log = Parse([.. file, .. file]);

        Assert.Equal(["é café€", "é café€"], log.Results.Select(result => result.Test));
        Assert.Equal(Utf8OrLegacy.Warning, Assert.Single(log.Warnings));
    }

    [Fact]
    public void ATextReaderDecodesAcrossReadsAndNotesLegacyBytes()
    {
        var text = string.Concat(Enumerable.Repeat("é😀", 2000));
        using var input = LogInput.Open(new ChoppedStream([.. Utf8(text), 0x93, 0xE9], 3), long.MaxValue, default);

        Assert.Equal(text + "“é", input.OpenText().ReadToEnd());
        Assert.True(input.SawLegacyBytes);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" \r\n\n")]
    [InlineData("\uFEFF")]
    public void AnEmptyFileIsRefused(string text) => Assert.Equal("The file is empty.", Refusal(Utf8(text)).Message);

    [Fact]
    public void AnImageIsRefusedByItsName()
    {
        var noise = new byte[3000];
        new Random(4).NextBytes(noise);

        var image = Refusal([0x89, .. "PNG\r\n"u8, .. noise]);

        Assert.Equal("The file is a PNG image, not a log or a report.", image.Message);
        Assert.True(image.IsOtherKindOfFile);
    }

    [Fact]
    public void OtherBinaryDataIsRefusedAsAnotherKindOfFile()
    {
        var noise = new byte[3000];
        new Random(4).NextBytes(noise);

        Assert.True(Refusal(noise).IsOtherKindOfFile);
        Assert.True(Refusal(Gzip(noise)).IsOtherKindOfFile);
        Assert.True(Refusal(new byte[500]).IsOtherKindOfFile);
    }

    [Fact]
    public void ColourCodesAndARunOfNulsDoNotMakeALogBinary() =>
        Assert.Null(BinaryFiles.Describe([.. new byte[4000], .. "\e[31mno\e[0m\b\b\a\r\n\e[1mok\0\n"u8]));
}
