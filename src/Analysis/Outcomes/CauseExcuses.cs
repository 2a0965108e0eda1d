using System.Text.RegularExpressions;
using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.Outcomes;

/// <summary>What a cause is. The parser stores these names in lower case.</summary>
internal enum CauseKind
{
    /// <summary>A compiler's error, a lint error, a coverage threshold.</summary>
    Error,

    /// <summary>Names a test that failed.</summary>
    Test,

    /// <summary>An assertion, or something else that belongs to a failed test.</summary>
    Detail,

    /// <summary>An error message after the tests.</summary>
    Message,

    /// <summary>A last line that only sounds like trouble.</summary>
    Hint,
}

/// <summary>A line of a job's log that is a reason for it to have failed.</summary>
internal sealed record LoggedCause(long LogId, long Line, string Text, CauseKind Kind)
{
    /// <summary>Its log has more of its kind than were kept, and nobody can say that those are excused.</summary>
    public bool IsLastKept { get; init; }
}

/// <summary>A test that a job's report gives as failed, if only on a first try.</summary>
internal sealed record ReportedFailure(string? Test, string? Subtest, string? Message, string? Stack);

/// <summary>Finds the causes in a job's logs that the excuses for its failures do not cover.</summary>
internal static partial class CauseExcuses
{
    /// <param name="causes">Those of the job's failed logs.</param>
    /// <param name="failures">The failed tests of its reports, all of which are excused.</param>
    /// <param name="known">The error lines and causes of the jobs that excuse it.</param>
    public static List<LoggedCause> FindUnexcused(
        IReadOnlyList<LoggedCause> causes, IReadOnlyList<ReportedFailure> failures, IEnumerable<string> known)
    {
        var tests = failures.Select(failure => new FailedTest(failure)).ToList();
        var hasTests = tests.Count > 0 || causes.Any(cause => cause.Kind == CauseKind.Test);
        var own = causes.Where(NeedsExcuse).ToList();
        if (own.Count == 0)
        {
            return [];
        }

        var seen = known.Select(SignatureOf).ToHashSet();
        return [.. own.Where(cause => seen.Add(SignatureOf(cause.Text)) || cause.IsLastKept)];

        bool NeedsExcuse(LoggedCause cause) => cause.Kind switch
        {
            // The line that names its test answers for it.
            CauseKind.Detail when tests.Count > 0 => false,

            // At the end of a build, such lines are the notes of its errors.
            CauseKind.Hint when !hasTests => false,
            CauseKind.Message or CauseKind.Hint when SignatureOf(cause.Text).Kind == SignatureKind.Generic => false,
            _ => !IsAboutAny(tests, cause),
        };
    }

    private static bool IsAboutAny(List<FailedTest> tests, LoggedCause cause)
    {
        var line = Words(cause.Text);
        var subject = Words(Marker().Replace(Decoration().Replace(cause.Text, ""), ""));
        return cause.Kind == CauseKind.Test
            ? tests.Exists(test => test.IsNamedIn(line)) || tests.Exists(test => test.Holds(subject))
            : tests.Exists(test => test.IsQuotedIn(line) || test.Holds(subject));
    }

    private static Signature SignatureOf(string line) => SignatureMasking.Of(Decoration().Replace(line, "")).Signature;

    /// <summary>Consoles and reports punctuate a name differently, so only words count, each between blanks.</summary>
    private static string Words(string? text) => NotAWord().Replace($" {text} ", " ");

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NotAWord();

    // What runners put around a line in one run and not in the next: how long it took, and how far they have come.
    [GeneratedRegex(
        @" [(\[](< )?\d[\d.]* ?m?s[)\]]$| +\[ *\d+%\]$|^\[gw\d+\] (\[ *\d+%\] )?|(?<=\[) +(?=\d)|^\s*TRY \d+ ",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Decoration();

    [GeneratedRegex(
        @"^\W*((FAIL(ED)?|ERROR|[Ee]rror|not ok \d+|\d+\))\W+)?|\W+FAILED\W*$", RegexOptions.ExplicitCapture)]
    private static partial Regex Marker();

    // What follows the last separator outside the arguments, unless that is prose.
    [GeneratedRegex(@"^(.* > )?([^\s(\[]*[.:#/](?=\w))?(?<name>.[^(\[]*)", RegexOptions.ExplicitCapture)]
    private static partial Regex ShortName();

    private sealed class FailedTest(ReportedFailure failure)
    {
        // Fewer words than this turn up in unrelated lines by chance.
        private const int MinQuotedWords = 3;

        private readonly string _name = Words($"{failure.Test} {failure.Subtest}");
        private readonly string _shortName = Words(ShortName().Match(failure.Test ?? "").Groups["name"].Value);
        private readonly string _message = Words(failure.Message?.Split('\n')[0]);
        private readonly Lazy<string> _text = new(() => Words($"{failure.Message} {failure.Stack}"));

        public bool IsNamedIn(string line) => Has(line, _shortName);

        public bool IsQuotedIn(string line) =>
            (IsLong(_name) && Has(line, _name)) || (IsLong(_message) && Has(line, _message));

        public bool Holds(string subject) => Has(_name, subject) || Has(_text.Value, subject);

        private static bool IsLong(string words) => words.AsSpan().Count(' ') > MinQuotedWords;

        private static bool Has(string text, string words) =>
            words.Length > 1 && text.Contains(words, StringComparison.Ordinal);
    }
}
