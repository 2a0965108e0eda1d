using System.Text.RegularExpressions;
using Logherd.Formats.Text;

namespace Logherd.Formats.Tests.Text;

/// <summary>Finds errors in the slow and obvious way, on strings, for the fast reader to be compared with.</summary>
internal static class PlainReader
{
    private const string Time = @"^\d+:\d+:\d+ +";

    private static readonly string[] NeverErrors =
        ["TEST-INFO ", "TEST-PASS ", "A content process crashed and MOZ_CRASHREPORTER_SHUTDOWN is set, shutting down"];

    private static readonly Regex Exclusions = AnyOf(
        "I[/ ](Gecko|TestRunner).*TEST-UNEXPECTED-", "^TimeoutException: ", "^ImportError: No module named pygtk$",
        "Assertion failure$", "non-fatal error", @"^TEST-UNEXPECTED-WARNING\b");

    private static readonly Regex Markers = AnyOf(
        "TEST-UNEXPECTED-", "PROCESS-CRASH", "Automation Error:", "command timed out:", "wget: unable ", "fatal error",
        "FATAL ERROR", "###!!! ABORT:", "Assertion fail", "Hit MOZ_CRASH", "REFTEST ERROR", "YOU ARE LEAKING THE WORLD",
        @"bash\.exe: \*\*\* ", "Unsuccessful task run with exit code: 137", "ThreadSanitizer: nested bug",
        "SUMMARY: (Address|Thread|UndefinedBehavior)Sanitizer", @":\d+: error:", @" error R?C\d*:", @" error\(\d*\):",
        @"ERROR [45]\d\d:", @"mozmake\.(exe|EXE)(\[\d+\])?: \*\*\*", @"^g?make(\[\d+\])?: \*\*\*", "^[A-Za-z.]+Error: ",
        "^[A-Za-z.]*Exception: ", "^remoteFailed:", "^rm: cannot ", "^abort:", @"^\[  FAILED  \] ",
        @"^\[taskcluster\] Error:", @"^\[[\w.-]+:(error|exception)\]");

    public static List<ErrorLine> TreeherderErrors(string log)
    {
        List<ErrorLine> errors = [];
        var isTaskcluster = false;
        foreach (var (index, whole) in Regex.Split(log, "\r\n|\r|\n").Index())
        {
            var isKeptWhole = whole.Contains("PERFHERDER_DATA", StringComparison.Ordinal);
            var line = isKeptWhole ? whole : string.Concat(whole.EnumerateRunes().Take(500));
            isTaskcluster |= line.StartsWith("[taskcluster ", StringComparison.Ordinal);
            line = isTaskcluster ? Regex.Replace(line, @"^\[(?!taskcluster:)[^\]]*20\d\d-[^\]]+\]\s", "") : line;
            if (IsTreeherderError(line) && errors.LastOrDefault()?.Text != line.TrimEnd())
            {
                errors.Add(new ErrorLine(index + 1, line.TrimEnd()));
            }
        }

        return errors;
    }

    /// <summary>Tries every rule in turn, without the index of keywords.</summary>
    public static PackRule? PackRuleFor(string line) => PackRules.All.FirstOrDefault(rule =>
        rule.Keywords.Any(keyword => line.Contains(keyword, StringComparison.Ordinal))
        && (rule.HoldsDespiteLooks || !PackRules.LooksHarmless(line.Trim()))
        && rule.Accepts(line.Trim()));

    private static bool IsTreeherderError(string line)
    {
        if (NeverErrors.Any(text => line.Contains(text, StringComparison.Ordinal)))
        {
            return false;
        }

        var message = Regex.Replace(line, Time + "(DEBUG|INFO|WARNING) - +", "").TrimEnd();
        return Regex.IsMatch(line, Time + "(ERROR|CRITICAL|FATAL) - ")
            || (Markers.IsMatch(message) && !Exclusions.IsMatch(message));
    }

    private static Regex AnyOf(params string[] patterns) => new(string.Join('|', patterns));
}
