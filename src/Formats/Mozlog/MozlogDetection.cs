using System.Collections.Frozen;
using System.Text;
using Logherd.Formats.Input;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>Tells a raw log or an errorsummary by its first records.</summary>
internal static class MozlogDetection
{
    // The first record may list every test of the suite, and name its action last.
    private const int MaxSampleBytes = 16 << 20;
    private const int EnoughRecords = 50;
    private const int FewRecords = 5;
    private const int BannerLines = 20;
    private const int TextLinesPerRecord = 2;

    private static readonly FrozenSet<string> SummaryActions = ["test_groups", "test_result", "group_result"];

    // These names are common in other programs' logs, so a record needs one of mozlog's fields as well.
    private static readonly FrozenSet<string> CommonActions =
    [
        MozlogActions.Log, MozlogActions.Crash, MozlogActions.Lint, MozlogActions.Shutdown,
        MozlogActions.ProcessStart, MozlogActions.ProcessOutput, MozlogActions.ProcessExit,
    ];

    private static readonly FrozenSet<string> DistinctiveActions =
    [
        .. SummaryActions,
        MozlogActions.SuiteStart, MozlogActions.SuiteEnd, MozlogActions.AddSubsuite, MozlogActions.GroupStart,
        MozlogActions.GroupEnd, MozlogActions.TestStart, MozlogActions.TestStatus, MozlogActions.TestEnd,
        MozlogActions.AssertionCount, MozlogActions.AsanError, MozlogActions.LsanLeak, MozlogActions.LsanSummary,
        MozlogActions.MozleakObject, MozlogActions.MozleakTotal, MozlogActions.ValgrindError,
        MozlogActions.ShutdownFailure,
    ];

    public static ILineParser? ChooseParser(LogInput content)
    {
        for (var size = LogInput.HeadBytes; ; size *= 4)
        {
            var sample = content.Peek(size);
            var wholeLines = sample.Length < size ? sample.Length : sample.LastIndexOfAny("\r\n"u8) + 1;
            if (FormatOf(sample[..wholeLines]) is { } format)
            {
                return new MozlogParser(format);
            }

            var endsInLongObject = wholeLines < size / 2 && sample[wholeLines..].StartsWith((byte)'{');
            var mayComeLater = endsInLongObject || FitsInBanner(sample[..wholeLines]);
            if (!mayComeLater || sample.Length < size || size >= MaxSampleBytes)
            {
                return null;
            }
        }
    }

    private static bool FitsInBanner(ReadOnlySpan<byte> sample)
    {
        var lines = 0;
        while (!sample.IsEmpty && lines <= BannerLines)
        {
            lines += Lines.Take(ref sample).IsEmpty ? 0 : 1;
        }

        return lines <= BannerLines;
    }

    // A text log that quotes a few records is still a text log, unless it opens with one.
    private static string? FormatOf(ReadOnlySpan<byte> sample)
    {
        var lines = new RecordLines();
        string? format = null;
        var records = 0;
        var foreignRecords = 0;
        var bannerLines = 0;
        var laterTextLines = 0;
        while (!sample.IsEmpty)
        {
            var line = Lines.Take(ref sample);
            var isRecord = lines.Read(line, out var record, out var action) == LineKind.Record;
            if (isRecord && IsMozlog(record, action))
            {
                format ??= IsSummary(record, action) ? LogFormats.ErrorSummary : LogFormats.Mozlog;
                records++;
            }
            else if (isRecord)
            {
                foreignRecords += record["thread"u8].HasValue || record["line"u8].HasValue ? 0 : 1;
            }
            else if (line.Trim(JsonScanner.Whitespace) is [not (byte)'{', ..])
            {
                bannerLines += records == 0 ? 1 : 0;
                laterTextLines += records == 0 ? 0 : 1;
            }

            if (records >= EnoughRecords && records > bannerLines + laterTextLines)
            {
                break;
            }
        }

        // Another program's log may have one action in common with mozlog, among many of its own.
        if (foreignRecords > TextLinesPerRecord * records + FewRecords)
        {
            return null;
        }

        var textLines = Math.Max(bannerLines - BannerLines, 0) + laterTextLines;
        return bannerLines == 0 || textLines <= TextLinesPerRecord * records ? format : null;
    }

    private static bool IsMozlog(JsonFields record, ReadOnlySpan<byte> action)
    {
        var name = Encoding.UTF8.GetString(action);
        if (!CommonActions.Contains(name))
        {
            return DistinctiveActions.Contains(name);
        }

        var hasPosition = record["time"u8].Number is not null || record["line"u8].Number is not null;
        return hasPosition || record["signature"u8].HasValue || record["thread"u8].HasValue;
    }

    private static bool IsSummary(JsonFields record, ReadOnlySpan<byte> action) =>
        SummaryActions.Contains(Encoding.UTF8.GetString(action))
        || (record["line"u8].HasValue && !record["time"u8].HasValue);
}
