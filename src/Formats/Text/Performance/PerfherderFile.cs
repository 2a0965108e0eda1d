using System.Text.Json;
using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>
/// Reads the object of a <c>PERFHERDER_DATA:</c> line from a file of its own, such as <c>perfherder-data.json</c>.
/// </summary>
internal static class PerfherderFile
{
    private const int MaxChars = 16 << 20;

    /// <summary>Other reports have suites too, and the framework may be named after the head has ended.</summary>
    public static bool Recognises(ReadOnlySpan<byte> head)
    {
        if (!head.TrimStart(" \t\r\n"u8).StartsWith("{"u8) || head.IndexOf("\"suites\""u8) < 0)
        {
            return false;
        }

        var reader = new Utf8JsonReader(head, isFinalBlock: false, default);
        bool hasSuites = false, hasOtherSign = false;
        try
        {
            while (!(hasSuites && hasOtherSign) && reader.Read())
            {
                hasSuites |= IsKey(reader, "suites"u8, depth: 1);
                hasOtherSign |= IsKey(reader, "framework"u8, depth: 1) || IsKey(reader, "subtests"u8, depth: 3);
            }
        }
        catch (JsonException)
        {
            return false;
        }

        return hasSuites && hasOtherSign;
    }

    public static ParsedLog Read(LogInput content)
    {
        try
        {
            using var document = JsonDocument.Parse(ReadText(content));
            var log = new ParsedLog(LogFormats.Perfherder);
            log.Metrics.AddRange(PerfherderData.Read(document.RootElement));
            return log;
        }
        catch (JsonException fault)
        {
            throw new LogRefusedException(
                $"The performance data is not valid JSON, at line {fault.LineNumber + 1}.", fault);
        }
        catch (InvalidDataException fault)
        {
            throw new LogRefusedException($"The performance data cannot be used: {fault.Message}", fault);
        }
    }

    private static bool IsKey(in Utf8JsonReader reader, ReadOnlySpan<byte> name, int depth) =>
        reader.TokenType == JsonTokenType.PropertyName && reader.CurrentDepth == depth
            && reader.ValueSpan.SequenceEqual(name);

    private static string ReadText(LogInput content)
    {
        using var reader = content.OpenText();
        var text = new System.Text.StringBuilder();
        var buffer = new char[16 << 10];
        int count;
        while ((count = reader.Read(buffer)) > 0)
        {
            if (text.Append(buffer, 0, count).Length > MaxChars)
            {
                throw new LogRefusedException($"The performance data is longer than {MaxChars >> 20} MiB.");
            }
        }

        return text.ToString();
    }
}
