using System.Text.Json;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports;

/// <summary>Tells a report in JSON lines of an unknown format from a console log that is written as JSON.</summary>
internal static class JsonLines
{
    /// <summary>Those of the common loggers, and of Docker's own log files.</summary>
    private static readonly string[] LoggerKeys =
        ["level", "levelname", "loglevel", "lvl", "severity", "msg", "log", "logger", "@timestamp", "@t"];

    /// <summary>The refusal of a file that is JSON lines and no log, or null.</summary>
    /// <param name="head">The beginning of a file that no format has claimed.</param>
    /// <param name="isNamedSo">Its name says that it is JSON lines, so its first line is enough.</param>
    public static LogRefusedException? Refuse(ReadOnlySpan<byte> head, bool isNamedSo)
    {
        var wholeLines = head.Length < LogInput.HeadBytes ? head : head[..(head.LastIndexOfAny("\r\n"u8) + 1)];
        var rest = wholeLines.TrimStart(" \t\r\n"u8);
        if (KeysOf(Lines.Take(ref rest)) is not { } keys)
        {
            return null;
        }

        var isLog = !isNamedSo && (keys.Intersect(LoggerKeys, StringComparer.OrdinalIgnoreCase).Any() || HasText(rest));
        return isLog
            ? null
            : LogRefusedException.UnknownFormat(
                $"The file is JSON lines, but not a test report of a known format.{DescribeKeys(keys)}");
    }

    /// <summary>A sentence to add to a refusal, by which people can tell what the file is.</summary>
    public static string DescribeKeys(List<string> keys) =>
        keys.Count == 0 ? "" : $" Its first keys are: {ReportText.Excerpt(string.Join(", ", keys))}.";

    private static bool HasText(ReadOnlySpan<byte> lines)
    {
        while (!lines.IsEmpty)
        {
            // The last record may be cut off, so only its beginning is asked for.
            var line = Lines.Take(ref lines).Trim(" \t"u8);
            if (!line.IsEmpty && !line.StartsWith("{"u8))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Null unless the line is one JSON object.</summary>
    private static List<string>? KeysOf(ReadOnlySpan<byte> line)
    {
        if (!line.StartsWith("{"u8))
        {
            return null;
        }

        var reader = new Utf8JsonReader(line, new JsonReaderOptions { MaxDepth = Limits.JsonDepth });
        List<string> keys = [];
        try
        {
            while (reader.Read())
            {
                if (reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 })
                {
                    keys.Add(KeptText.Clean(KeptText.Decode(reader.ValueSpan, null)));
                }
            }

            return keys;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
