using System.Text.RegularExpressions;

namespace Logherd.Formats.Text;

/// <summary>One kind of line that a tool prints when something is wrong.</summary>
/// <param name="rank">How much such a line says.</param>
/// <param name="keywords">Texts of four bytes or more, with bars between. The line must hold one of them.</param>
/// <param name="pattern">What the line must also match, less the whitespace around it.</param>
internal sealed class PackRule(Rank rank, string keywords, string? pattern)
{
    // Compiling a pattern takes as long as interpreting it about this many times.
    private const int UsesBeforeCompiling = 500;

    // Made on first use, as a log meets few of the rules. Threads that race here only do some work twice.
    private Regex? _regex;
    private int _uses;

    public Rank Rank { get; } = rank;

    public string[] Keywords { get; } = keywords.Split('|');

    public Topic Topic { get; private init; } = rank == Rank.Mark ? Topic.FailedTest : Topic.General;

    /// <summary>The line only announces the error, which is the next line that has words in it.</summary>
    public bool IsHeading { get; private init; }

    /// <summary>The rule holds although its line looks like a warning, a traced command or quoted source.</summary>
    public bool HoldsDespiteLooks { get; private init; }

    public static PackRule Diagnosis(string keywords, string? pattern = null) => new(Rank.Diagnosis, keywords, pattern);

    public static PackRule FailedTest(string keywords, string? pattern = null) =>
        Diagnosis(keywords, pattern).About(Topic.FailedTest);

    public static PackRule Assertion(string keywords, string? pattern = null) =>
        Diagnosis(keywords, pattern).About(Topic.TestDetail);

    public static PackRule TestCounts(string keywords, string? pattern = null) =>
        Summary(keywords, pattern).About(Topic.TestCounts);

    public static PackRule Heading(string keywords, string pattern) =>
        new(Rank.Diagnosis, keywords, pattern) { IsHeading = true };

    public static PackRule Mark(string keywords, string? pattern = null) => new(Rank.Mark, keywords, pattern);

    public static PackRule Message(string keywords, string? pattern = null) => new(Rank.Message, keywords, pattern);

    public static PackRule Summary(string keywords, string? pattern = null) => new(Rank.Summary, keywords, pattern);

    public static PackRule Exit(string keywords, string? pattern = null) => new(Rank.Exit, keywords, pattern);

    public PackRule DespiteLooks() =>
        new(Rank, keywords, pattern) { IsHeading = IsHeading, HoldsDespiteLooks = true, Topic = Topic };

    public PackRule About(Topic topic) =>
        new(Rank, keywords, pattern) { IsHeading = IsHeading, HoldsDespiteLooks = HoldsDespiteLooks, Topic = topic };

    /// <summary>Whether a line that holds one of the keywords fits.</summary>
    public bool Accepts(ReadOnlySpan<char> line)
    {
        if (pattern is null)
        {
            return true;
        }

        if (_uses < UsesBeforeCompiling && Interlocked.Increment(ref _uses) == UsesBeforeCompiling)
        {
            _regex = new Regex(pattern, RegexOptions.ExplicitCapture | RegexOptions.Compiled);
        }

        _regex ??= new Regex(pattern, RegexOptions.ExplicitCapture);
        return _regex.IsMatch(line);
    }

    public override string ToString() => $"{Rank}: {keywords} {pattern}";
}
