using System.Text;
using System.Text.Json;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports;

/// <summary>Tells a report in JSON lines of an unknown format from a console log that is written as JSON.</summary>
internal static class JsonLines
{
    /// <summary>Those of the common loggers, and of Docker's own log files.</summary>
    private static readonly string[] LoggerKeys =
        ["level", "levelname", "loglevel", "lvl", "severity", "msg", "log", "logger", "@timestamp", "@t"];

    private static readonly string[] TimeKeys = ["time", "timestamp", "ts"];

    private static readonly string[] WordsOfResults = ["test", "suite", "case", "check", "pass", "fail", "result"];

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

        var isLog = !isNamedSo && (IsFromALogger(keys, wholeLines) || HasText(rest));
        return isLog
            ? null
            : LogRefusedException.UnknownFormat(
                $"The file is JSON lines, but not a test report of a known format.{DescribeKeys(keys)}");
    }

    /// <summary>A sentence to add to a refusal, by which people can tell what the file is.</summary>
    public static string DescribeKeys(List<string> keys) =>
        keys.Count == 0 ? "" : $" Its first keys are: {ReportText.Excerpt(string.Join(", ", keys))}.";

    /// <summary>Test runners stamp their events too, so a time counts only where nothing speaks of results.</summary>
    private static bool IsFromALogger(List<string> keys, ReadOnlySpan<byte> lines)
    {
        if (keys.Intersect(LoggerKeys, StringComparer.OrdinalIgnoreCase).Any())
        {
            return true;
        }

        var text = Encoding.Latin1.GetString(lines);
        return keys.Intersect(TimeKeys, StringComparer.OrdinalIgnoreCase).Any()
            && !WordsOfResults.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase));
    }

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
