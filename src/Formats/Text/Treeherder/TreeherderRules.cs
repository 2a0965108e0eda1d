using System.Text.RegularExpressions;

namespace Logherd.Formats.Text;

/// <summary>The error lines that Treeherder finds, no more and no fewer: bugs are filed and matched by them.</summary>
internal sealed partial class TreeherderRules : ErrorRules
{
    private const int MaxCodePoints = 500;

    // Every error line holds one of these, so other lines need not be decoded.
    private static readonly KeywordSet Keywords = new(
        new[]
        {
            "ERROR", "CRITICAL - ", "FATAL - ", "TEST-UNEXPECTED-", "PROCESS-CRASH", "Error:", "command timed out:",
            "wget: unable ", "fatal error", "###!!! ABORT:", "SUMMARY: ", "Assertion fail", "Hit MOZ_CRASH",
            "YOU ARE LEAKING THE WORLD", ": ***", "with exit code: 137", "ThreadSanitizer: nested bug", " error:",
            " error C", " error RC", " error(", "Exception: ", "remoteFailed:", "rm: cannot ", "abort:", "[  FAILED  ] ",
            ":error]", ":exception]",
        }.Select(keyword => (keyword, 0)));

    private readonly List<int> _found = [];
    private readonly LineDecoder _decoder = new();
    private readonly PackRules _packs = new();
    private bool _isTaskcluster;

    public override ReadOnlySpan<byte> Prepare(ReadOnlySpan<byte> raw)
    {
        var isCut = raw.Length > MaxCodePoints && raw.IndexOf(DataLines.PerfherderMarker) < 0;
        var line = isCut ? LogLine.Cut(raw, MaxCodePoints) : raw;
        if (!line.StartsWith((byte)'['))
        {
            return line;
        }

        _isTaskcluster = _isTaskcluster || line.StartsWith("[taskcluster "u8);
        return _isTaskcluster ? SkipTaskPrefix(line) : line;
    }

    public override Rank Judge(ReadOnlySpan<byte> text)
    {
        Keywords.Find(text, _found);
        if (_found.Count == 0 || !IsError(text))
        {
            return Rank.None;
        }

        // The packs only say how telling the error is.
        var rank = _packs.Match(_packs.Prepare(MozharnessPrefix.Skip(text)))?.Rank;
        return rank ?? Rank.Message;
    }

    private bool IsError(ReadOnlySpan<byte> text)
    {
        if (NeverAnError().IsMatch(_decoder.Decode(text)))
        {
            return false;
        }

        if (MozharnessPrefix.IsErrorLevel(MozharnessPrefix.Read(text, out var messageBytes)))
        {
            return true;
        }

        var message = _decoder.Decode(messageBytes).TrimEnd();
        return (MarkerAtStart().IsMatch(message) || MarkerAnywhere().IsMatch(message)) && !Exclusion().IsMatch(message);
    }

    // One bracket that holds a date, and the whitespace character after it: "[task 2025-02-13T10:01:40.106Z] ".
    private static ReadOnlySpan<byte> SkipTaskPrefix(ReadOnlySpan<byte> line)
    {
        var close = line.IndexOf((byte)']');
        var isPrefix = close > 0
            && line[(close + 1)..] is [(byte)' ' or (>= 0x09 and <= 0x0D), ..]
            && !line.StartsWith("[taskcluster:"u8)
            && HoldsYear(line[1..close]);
        return isPrefix ? line[(close + 2)..] : line;
    }

    private static bool HoldsYear(ReadOnlySpan<byte> text)
    {
        for (var index = 0; index < text.Length - 5; index++)
        {
            if (text[index] == '2' && text[index + 1] == '0' && text[index + 4] == '-'
                && LinePrefixes.DigitCount(text[index..]) == 4)
            {
                return true;
            }
        }

        return false;
    }

    [GeneratedRegex("TEST-INFO |TEST-PASS |A content process crashed and MOZ_CRASHREPORTER_SHUTDOWN is set, shutting down")]
    private static partial Regex NeverAnError();

    [GeneratedRegex(
        @"I[/ ](Gecko|TestRunner).*TEST-UNEXPECTED-|^TimeoutException: |^ImportError: No module named pygtk$"
        + @"|Assertion failure$|non-fatal error|^TEST-UNEXPECTED-WARNING\b",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Exclusion();

    [GeneratedRegex(
        @"^(g?make(\[\d+\])?: \*\*\*|[A-Za-z.]+Error: |[A-Za-z.]*Exception: |remoteFailed:|rm: cannot |abort:"
        + @"|\[  FAILED  \] |\[taskcluster\] Error:|\[[\w.-]+:(error|exception)\])",
        RegexOptions.ExplicitCapture)]
    private static partial Regex MarkerAtStart();

    [GeneratedRegex(
        @"TEST-UNEXPECTED-|PROCESS-CRASH|Automation Error:|command timed out:|wget: unable |fatal error|FATAL ERROR"
        + @"|###!!! ABORT:|Assertion fail|Hit MOZ_CRASH|REFTEST ERROR|YOU ARE LEAKING THE WORLD|bash\.exe: \*\*\* "
        + @"|Unsuccessful task run with exit code: 137|SUMMARY: (Address|Thread|UndefinedBehavior)Sanitizer"
        + @"|ThreadSanitizer: nested bug|:\d+: error:| error R?C\d*:| error\(\d*\):|ERROR [45]\d\d:"
        + @"|mozmake\.(exe|EXE)(\[\d+\])?: \*\*\*",
        RegexOptions.ExplicitCapture)]
    private static partial Regex MarkerAnywhere();
}
