using System.Text;
using System.Text.Json;
using Logherd.Formats.Input;
using Logherd.Formats.Reports.Ctrf;
using Logherd.Formats.Reports.Xml;

namespace Logherd.Formats.Reports;

/// <summary>Tells XML and JSON documents by the head of a file.</summary>
internal static class DocumentDetection
{
    /// <summary>Takes what the JSON cursor takes: comments and trailing commas.</summary>
    private static readonly JsonReaderOptions LenientJson = new()
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.JsonDepth + 1,
    };

    private enum Shape
    {
        /// <summary>It goes wrong within the head.</summary>
        Malformed,

        /// <summary>It is sound as far as the head goes.</summary>
        Open,

        Whole,
    }

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    /// <summary>A reader for the test report that the file starts with, perhaps after a banner; or null.</summary>
    public static Func<LogInput, ParsedLog>? ChooseReportReader(ReadOnlySpan<byte> head)
    {
        var rest = head;
        for (var (line, banner) = (1, 0); !rest.IsEmpty && banner <= ReportLimits.BannerLines; line++)
        {
            rest = rest.TrimStart(" \t"u8);
            var start = new ContentStart(head.Length - rest.Length, line);
            if (rest.StartsWith("<"u8) && IsXmlReport(rest, afterBanner: banner > 0))
            {
                return content => XmlReports.Read(content, start);
            }

            if (rest.StartsWith("{"u8) && IsCtrf(rest, afterBanner: banner > 0))
            {
                return content => CtrfReader.Read(content, start);
            }

            var text = Lines.Take(ref rest);
            if (ConsoleLogs.IsMark(Encoding.Latin1.GetString(text)) || OpensOtherDocument(text, banner))
            {
                break;
            }

            banner += text.IsEmpty ? 0 : 1;
        }

        return null;
    }

    /// <summary>
    /// A reader for a file that no format has claimed, yet is a document and so no text log; or null. The reader
    /// refuses it with the cause, unless the signs of a report merely come later than the head.
    /// </summary>
    public static Func<LogInput, ParsedLog>? ChooseLastReader(ReadOnlySpan<byte> head, string? fileName)
    {
        var document = head.TrimStart(Blanks);
        var start = new ContentStart(0, 1);
        var extension = ReportExtension(fileName);
        if (document.StartsWith("<"u8) && (extension is not null || IsXml(document)))
        {
            return content => XmlReports.Read(content, start);
        }

        if (document is [(byte)'{' or (byte)'[', ..] && (extension is ".json" || IsJson(document)))
        {
            return content => CtrfReader.Read(content, start);
        }

        if (JsonLines.Refuse(head, isNamedSo: ExtensionOf(fileName) is ".jsonl" or ".ndjson") is { } unknown)
        {
            throw unknown;
        }

        return extension is null ? null : throw new LogRefusedException(
            $"The file is named as a report ({extension}), but is plain text: it starts with "
            + $"\"{ReportText.Excerpt(KeptText.Decode(Lines.Take(ref document), null))}\".");
    }

    public static string? ReportExtension(string? fileName) =>
        ExtensionOf(fileName) is (".xml" or ".trx" or ".json") and var extension ? extension : null;

    private static string ExtensionOf(string? fileName)
    {
        var name = fileName?.ToLowerInvariant() ?? "";
        return Path.GetExtension(name.EndsWith(".gz", StringComparison.Ordinal) ? name[..^3] : name);
    }

    /// <summary>What lies inside some other document is no report, and what comes before it is no banner.</summary>
    private static bool OpensOtherDocument(ReadOnlySpan<byte> line, int bannerLines) =>
        bannerLines == 0 && (line.StartsWith("<?xml"u8) || line is [(byte)'{' or (byte)'['] || IsXml(line));

    private static bool IsXmlReport(ReadOnlySpan<byte> document, bool afterBanner)
    {
        using var scanner = new XmlScanner(new MemoryStream(document.ToArray()), firstLine: 1);
        var isReport = !afterBanner && document.StartsWith("<testsuite"u8);
        try
        {
            var hasRoot = scanner.NextRoot(out var textLine);
            var startsHere = textLine is null || document.IndexOf("<!DOCTYPE"u8) >= 0;
            isReport = hasRoot && startsHere && XmlReports.FormatOf(scanner) is not null;
            return isReport && !(afterBanner && IsFollowedByLog(scanner));
        }
        catch (LogRefusedException)
        {
            // The head ends inside it, or it is damaged, which its reader will report.
            return isReport;
        }
    }

    private static bool IsCtrf(ReadOnlySpan<byte> document, bool afterBanner)
    {
        var reader = new Utf8JsonReader(document, isFinalBlock: false, new JsonReaderState(LenientJson));
        var (isInResults, isCtrf) = (false, false);
        try
        {
            while (!isCtrf && reader.Read() && (reader.CurrentDepth > 0 || reader.TokenStartIndex == 0))
            {
                var name = reader.TokenType == JsonTokenType.PropertyName ? reader.ValueSpan : [];
                isInResults = reader.CurrentDepth == 1 && !name.IsEmpty ? name.SequenceEqual("results"u8) : isInResults;
                isCtrf = isInResults && reader.CurrentDepth == 2
                    && (name.SequenceEqual("tool"u8) || name.SequenceEqual("tests"u8));
            }
        }
        catch (JsonException)
        {
            return false;
        }

        var isInsideLog = isCtrf && afterBanner && ShapeOfJson(document, out var end) == Shape.Whole
            && document[end..].TrimEnd(Blanks).Count((byte)'\n') > ReportLimits.BannerLines;
        return isCtrf && !isInsideLog;
    }

    /// <summary>With text before it and much after it, a document is something that a log happened to print.</summary>
    private static bool IsFollowedByLog(XmlScanner scanner)
    {
        while (scanner.Depth > 0)
        {
            scanner.Read();
        }

        scanner.NextRoot(out var textLine);
        return scanner.Line - textLine > ReportLimits.BannerLines;
    }

    /// <summary>Logs begin with a bracket too: <c>&lt;stdin&gt;:1: error</c>.</summary>
    private static bool IsXml(ReadOnlySpan<byte> document)
    {
        if (document.StartsWith("<?xml"u8) || document.StartsWith("<!"u8))
        {
            return true;
        }

        using var scanner = new XmlScanner(new MemoryStream(document.ToArray()), firstLine: 1);
        var startsWithChild = false;
        try
        {
            if (!scanner.NextRoot(out var textLine) || textLine is not null)
            {
                return false;
            }

            var afterTag = document[(document.IndexOf((byte)'>') + 1)..];
            startsWithChild = afterTag.TrimStart(Blanks) is [] or [(byte)'<', ..];
            while (scanner.Depth > 0)
            {
                scanner.Read();
            }

            return !scanner.NextRoot(out textLine) && textLine is null;
        }
        catch (LogRefusedException)
        {
            return startsWithChild;
        }
    }

    /// <summary>Lines of JSON are a log, and so is text that only begins like JSON: <c>[1/20] Building</c>.</summary>
    private static bool IsJson(ReadOnlySpan<byte> document)
    {
        var isOneObject = document.TrimEnd(Blanks) is [(byte)'{', .. var members, (byte)'}']
            && members.TrimStart(Blanks).StartsWith("\""u8) && members.IndexOf("\n{"u8) < 0;
        return ShapeOfJson(document, out var end) switch
        {
            Shape.Whole => document[end..].Trim(Blanks).IsEmpty,
            Shape.Open => true,
            _ => isOneObject,
        };
    }

    private static Shape ShapeOfJson(ReadOnlySpan<byte> document, out int end)
    {
        var reader = new Utf8JsonReader(document, isFinalBlock: false, new JsonReaderState(LenientJson));
        end = 0;
        try
        {
            var isWhole = reader.Read() && reader.TrySkip();
            end = (int)reader.BytesConsumed;
            return isWhole ? Shape.Whole : Shape.Open;
        }
        catch (JsonException)
        {
            return Shape.Malformed;
        }
    }
}
