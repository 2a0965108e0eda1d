using Logherd.Formats.Input;
using Logherd.Formats.Mozlog;
using Logherd.Formats.Reports;
using Logherd.Formats.Reports.Zip;
using Logherd.Formats.Text;

namespace Logherd.Formats;

/// <summary>Reads any log or report.</summary>
internal static class LogParser
{
    /// <summary>Stored with each parsed log. Raise it when the same bytes would give another result.</summary>
    public const int Version = 2;

    /// <summary>Logs that an earlier version read have error lines, but no <see cref="ParsedLog.AllCauses"/>.</summary>
    public const int FirstVersionWithAllCauses = 2;

    /// <summary>Reads the stream once, from start to end, and leaves it open. It need not be seekable.</summary>
    /// <exception cref="LogRefusedException">The file is damaged, over a limit, or no log at all.</exception>
    public static ParsedLog Parse(Stream input, ParseOptions options, CancellationToken ct = default)
    {
        var canRewind = input.CanSeek && input.Position == 0;
        using var content = LogInput.Open(input, options.MaxBytes, ct);
        if (ZipReader.Recognises(content.Head))
        {
            return new ZipReader(options, ct).Read(content, canRewind && content.IsUnchanged ? input : null);
        }

        return ReadStructured(content, options) ?? ReadLines(content, new TextLogParser(content.Head, options.Rules));
    }

    /// <summary>Reads any format but a zip or a text log. For a text log it reads nothing, and gives null.</summary>
    public static ParsedLog? ReadStructured(LogInput content, ParseOptions options)
    {
        // Like any console log, a step's stays text whatever its command printed.
        if (StepFraming.Recognises(content.Head))
        {
            return null;
        }

        RefuseUnlessText(content);
        if (ChooseDocumentReader(content) is { } readDocument)
        {
            return ReadDocument(content, readDocument);
        }

        if (ChooseLineParser(content) is { } parser)
        {
            return ReadLines(content, parser);
        }

        var readOther = DocumentDetection.ChooseLastReader(content.Head, options.FileName);
        return readOther is null ? null : ReadDocument(content, readOther);
    }

    /// <summary>The formats that are one document, and are read whole or not at all.</summary>
    private static Func<LogInput, ParsedLog>? ChooseDocumentReader(LogInput content)
    {
        if (WptReportReader.Recognises(content.Head))
        {
            return WptReportReader.Read;
        }

        if (PerfherderFile.Recognises(content.Head))
        {
            return PerfherderFile.Read;
        }

        return DocumentDetection.ChooseReportReader(content.Head);
    }

    /// <summary>The formats that are made of lines, the most particular first.</summary>
    private static ILineParser? ChooseLineParser(LogInput content) =>
        MozlogDetection.ChooseParser(content) ?? LineReportDetection.ChooseParser(content.Head);

    private static void RefuseUnlessText(LogInput content)
    {
        var head = content.Head;
        if (head.Length < LogInput.HeadBytes && head.Trim(" \t\r\n"u8).IsEmpty)
        {
            throw new LogRefusedException(
                content.Damage is { } damage ? $"{damage}, and none of it can be read." : "The file is empty.");
        }

        if (BinaryFiles.Describe(head) is { } kind)
        {
            throw new LogRefusedException($"The file is {kind}, not a log or a report.") { IsOtherKindOfFile = true };
        }
    }

    private static ParsedLog ReadDocument(LogInput content, Func<LogInput, ParsedLog> read)
    {
        ParsedLog log;
        try
        {
            log = read(content);

            // A gzip's checksum comes after the end of the document.
            content.CopyTo(Stream.Null);
        }
        catch (LogRefusedException refusal) when (content.Damage is not null)
        {
            throw DamagedDocument(content, refusal);
        }

        if (content.Damage is not null)
        {
            throw DamagedDocument(content, null);
        }

        if (content.SawLegacyBytes)
        {
            log.Warn(Utf8OrLegacy.Warning);
        }

        return log;
    }

    private static LogRefusedException DamagedDocument(LogInput content, Exception? cause) =>
        new($"{content.Damage}, so the report is not whole.", cause);

    private static ParsedLog ReadLines(LogInput content, ILineParser parser)
    {
        var log = LineBuffer.Feed(content, parser);
        if (content.Damage is { } damage)
        {
            // First, and past the cap on warnings: it is the likely cause of the others.
            log.Warnings.Insert(0, $"{damage}; only the part before that was read.");
            log.Broken = true;
        }

        return log;
    }
}
