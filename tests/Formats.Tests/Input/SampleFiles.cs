using System.IO.Compression;
using System.Text;
using System.Text.Json;

namespace Logherd.Formats.Tests.Input;

/// <summary>Turns a test's own text into a file, and parses it.</summary>
internal static class SampleFiles
{
    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    public static byte[] Gzip(byte[] bytes, CompressionLevel level = CompressionLevel.Optimal)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, level))
        {
            gzip.Write(bytes);
        }

        return compressed.ToArray();
    }

    public static ParsedLog Parse(string text) => Parse(Utf8(text));

    public static ParsedLog Parse(byte[] bytes) => Parse(new MemoryStream(bytes));

    public static ParsedLog Parse(Stream stream) => LogParser.Parse(stream, new ParseOptions());

    public static LogRefusedException Refusal(byte[] bytes) => Assert.Throws<LogRefusedException>(() => Parse(bytes));

    /// <summary>All of a result as text, so that two can be compared.</summary>
    public static string Describe(ParsedLog log) => JsonSerializer.Serialize(log);
}
