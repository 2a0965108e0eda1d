using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace Logherd.Formats.Text;

/// <summary>What Treeherder looks for in bug summaries, for one error line.</summary>
/// <param name="Search">The line without its time, level and process numbers.</param>
/// <param name="Terms">None, one or two terms.</param>
/// <param name="CrashSignature">One more term, to try only if the others find no bug.</param>
internal sealed partial record SearchTerms(string Search, IReadOnlyList<string> Terms, string? CrashSignature)
{
    private const int MaxTermCodePoints = 100;
    private const int MaxUselessLength = 4;

    private static readonly FrozenSet<string> StopTerms =
    [
        "automation.py", "remoteautomation.py", "Shutdown", "undefined", "gtest", "leakcheck", "LeakSanitizer",
        "Last test finished", "Main app process exited normally", "Traceback (most recent call last):",
        "Return code: 0", "Return code: 1", "Return code: 2", "Return code: 10", "mozalloc_abort",
        "mozalloc_abort(char const*)", "CrashingThread(void *)", "# TBPL FAILURE #",
    ];

    /// <summary>Takes the text of an error, whether it was parsed here or sent in a <c>text_log_summary</c>.</summary>
    public static SearchTerms For(string errorText)
    {
        var search = Clean(errorText);
        var signature = CrashedAt().Match(search).Groups["signature"].Value;
        return new SearchTerms(search, FindTerms(search), IsUseful(signature) ? signature : null);
    }

    private static string Clean(string text)
    {
        text = TimeAndLevel().Replace(text, "").Trim();
        text = ProcessLabel().Replace(text, "");
        text = SourceLine().Replace(text, ".cpp:X");
        text = ThreadLabel().Replace(text, "[${side} X, Y Thread");
        return LeadingProcessId().Replace(text, "");
    }

    private static string[] FindTerms(string line)
    {
        var fromFields = TermFromFields(line.Split(" | "));
        var term = IsUseful(fromFields) ? fromFields : line;
        if (!IsUseful(term))
        {
            return [];
        }

        term = string.Concat(ResultPrefix().Replace(term, "").EnumerateRunes().Take(MaxTermCodePoints));
        var query = term.IndexOf('?', StringComparison.Ordinal);
        return query < 0 ? [term] : [term, term[..query]];
    }

    private static string TermFromFields(string[] fields)
    {
        if (fields.Length < 3)
        {
            return "";
        }

        var isCrash = fields[0].Contains("PROCESS-CRASH", StringComparison.Ordinal);
        var (path, message) = isCrash ? (fields[2], fields[1]) : (fields[1], fields[2]);
        if (Leak().Match(message) is { Success: true } leak)
        {
            return leak.Groups["what"].Value;
        }

        if (isCrash)
        {
            return message;
        }

        path = ReftestReference().Replace(path, "").Replace('\\', '/');
        path = MarionetteTestName().Replace(path, "${file}");
        return path[(path.LastIndexOf('/') + 1)..];
    }

    private static bool IsUseful(string term) => term.Trim() is { Length: > MaxUselessLength } trimmed
        && !StopTerms.Contains(trimmed);

    [GeneratedRegex(@"^\d+:\d+:\d+ +(DEBUG|INFO|WARNING|ERROR|CRITICAL|FATAL) - ")]
    private static partial Regex TimeAndLevel();

    [GeneratedRegex(@"(PID \d+|GECKO\(\d+\)) \| +")]
    private static partial Regex ProcessLabel();

    [GeneratedRegex(@"\.cpp:\d+")]
    private static partial Regex SourceLine();

    [GeneratedRegex(@"\[(?<side>Child|Parent) \d+, [A-Za-z]+ Thread")]
    private static partial Regex ThreadLabel();

    [GeneratedRegex(@"^\[\d+\] +")]
    private static partial Regex LeadingProcessId();

    [GeneratedRegex(@"\d bytes leaked \((?<what>.+)\)$|leak at (?<what>.+)$")]
    private static partial Regex Leak();

    [GeneratedRegex(" [=!]= .*")]
    private static partial Regex ReftestReference();

    [GeneratedRegex(@"(?<file>test_[^ /]+\.py) .*")]
    private static partial Regex MarionetteTestName();

    [GeneratedRegex(@"^(TEST-UNEXPECTED-\S+|PROCESS-CRASH) \| ")]
    private static partial Regex ResultPrefix();

    [GeneratedRegex(@" application crashed \[@ (?<signature>.+)\] \|.")]
    private static partial Regex CrashedAt();
}
