using System.Buffers;
using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Text;

/// <summary>The error lines that Treeherder finds, no more and no fewer: bugs are filed and matched by them.</summary>
internal sealed partial class TreeherderRules : ErrorRules
{
    private const int MaxCodePoints = 500;

    private static readonly SearchValues<string> NeverAnError = SearchValues.Create(
        ["TEST-INFO ", "TEST-PASS ", "A content process crashed and MOZ_CRASHREPORTER_SHUTDOWN is set, shutting down"],
        StringComparison.Ordinal);

    private static readonly SearchValues<string> MarkersAnywhere = SearchValues.Create(
        [
            "TEST-UNEXPECTED-", "PROCESS-CRASH", "Automation Error:", "command timed out:", "wget: unable ",
            "fatal error", "FATAL ERROR", "###!!! ABORT:", "Assertion fail", "Hit MOZ_CRASH", "REFTEST ERROR",
            "YOU ARE LEAKING THE WORLD", "bash.exe: *** ", "Unsuccessful task run with exit code: 137",
            "SUMMARY: AddressSanitizer", "SUMMARY: ThreadSanitizer", "SUMMARY: UndefinedBehaviorSanitizer",
            "ThreadSanitizer: nested bug",
        ],
        StringComparison.Ordinal);

    // Every error line holds one of these, and few other lines do.
    private static readonly FragmentSearch Fragments = new(
        "ERROR", "CRITICAL - ", "FATAL - ", "UNEXPECTED-", "CRASH", "ABORT:", "SUMMARY: ", "FAILED  ]", "LEAKING THE",
        "ror:", "ror]", "ror(", "ror C", "ror RC", "l error", "xception", "Assertion fail", "Failed:", "bort:",
        "d out:", "wget: unable", "m: cannot", ": ***", ": 137", ": nested bug");

    private readonly Queue<int> _fragmentOffsets = new();
    private readonly LineDecoder _decoder = new();
    private readonly PackRules _packs = new();
    private bool _isTaskcluster;

    public override void BeginRun(ReadOnlySpan<byte> run)
    {
        _fragmentOffsets.Clear();
        var rest = run;
        while (Fragments.IndexIn(rest) is >= 0 and var found)
        {
            rest = rest[found..];
            _fragmentOffsets.Enqueue(run.Length - rest.Length);
            Lines.Take(ref rest);
        }
    }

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

    public override Rank Judge(ReadOnlySpan<byte> text, int endInRun)
    {
        Topic = Topic.General;
        if (!_fragmentOffsets.TryPeek(out var offset) || offset >= endInRun)
        {
            return Rank.None;
        }

        _fragmentOffsets.Dequeue();
        if (!IsError(text))
        {
            return Rank.None;
        }

        // The packs only say how telling the error is, and what it is about.
        var rule = _packs.Match(_packs.Prepare(MozharnessPrefix.Skip(text)));
        Topic = rule?.Topic ?? Topic.General;
        return rule is null or { Rank: Rank.None } ? Rank.Message : rule.Rank;
    }

    private bool IsError(ReadOnlySpan<byte> text)
    {
        if (_decoder.Decode(text).ContainsAny(NeverAnError))
        {
            return false;
        }

        if (MozharnessPrefix.IsErrorLevel(MozharnessPrefix.Read(text, out var messageBytes)))
        {
            return true;
        }

        var message = _decoder.Decode(messageBytes).TrimEnd();
        return HasMarker(message) && !IsExcluded(message);
    }

    private static bool HasMarker(ReadOnlySpan<char> message) =>
        message.ContainsAny(MarkersAnywhere) || MarkerAtStart().IsMatch(message) || CompilerError().IsMatch(message)
        || HttpError().IsMatch(message) || MozmakeError().IsMatch(message);

    private static bool IsExcluded(ReadOnlySpan<char> message) =>
        message.EndsWith("Assertion failure") || message.Contains("non-fatal error", StringComparison.Ordinal)
        || ExclusionAtStart().IsMatch(message) || AndroidEcho().IsMatch(message);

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

    [GeneratedRegex(
        @"^(g?make(\[\d+\])?: \*\*\*|[A-Za-z.]+Error: |[A-Za-z.]*Exception: |remoteFailed:|rm: cannot |abort:"
        + @"|\[  FAILED  \] |\[taskcluster\] Error:|\[[\w.-]+:(error|exception)\])",
        RegexOptions.ExplicitCapture)]
    private static partial Regex MarkerAtStart();

    // It starts with plain text and looks back from there, so that it can skip ahead with a vectorised search.
    [GeneratedRegex(@" error((?<=:\d+: error):| R?C\d*:|\(\d*\):)", RegexOptions.ExplicitCapture)]
    private static partial Regex CompilerError();

    [GeneratedRegex(@"ERROR [45]\d\d:")]
    private static partial Regex HttpError();

    [GeneratedRegex(@"mozmake\.(exe|EXE)(\[\d+\])?: \*\*\*", RegexOptions.ExplicitCapture)]
    private static partial Regex MozmakeError();

    [GeneratedRegex(
        @"^(TimeoutException: |ImportError: No module named pygtk$|TEST-UNEXPECTED-WARNING\b)",
        RegexOptions.ExplicitCapture)]
    private static partial Regex ExclusionAtStart();

    [GeneratedRegex("I[/ ](Gecko|TestRunner).*TEST-UNEXPECTED-", RegexOptions.ExplicitCapture)]
    private static partial Regex AndroidEcho();
}
