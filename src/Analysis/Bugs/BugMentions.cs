using System.Text.RegularExpressions;

namespace Logherd.Analysis.Bugs;

/// <summary>A place in a text that names a bug.</summary>
/// <param name="Index">Where it starts.</param>
/// <param name="Text">As it is written, such as <c>Bug 123</c>.</param>
/// <param name="Bug">As a known issue has it: a number, an id or a URL.</param>
/// <param name="IsFix">The text says that it fixes the bug.</param>
internal sealed record BugMention(int Index, string Text, string Bug, bool IsFix);

/// <summary>Finds the bugs that a commit message or a note names.</summary>
internal static partial class BugMentions
{
    private const string Marks = @"(?:\b(?:bug|issue):?[ ]\#?|\bb=|\bGH-|\B\#)";
    private const string MarkedNumber = Marks + @"[0-9]{1,12}\b";
    private const string Url = @"https?://[^\s<>""]{1,400}[0-9]\b";
    private const string InOtherRepository = @"[\w.-]{1,100}/[\w.-]{1,100}\#[0-9]{1,12}\b";

    // "Fix UTF-8 names" speaks of a standard.
    private const string Key = @"(?!(?:UTF|UCS|SHA|ISO|RFC|CVE)-)(?-i:[A-Z][A-Z0-9_]{1,30})-[0-9]{1,12}\b(?![-.][0-9])";

    // "Fix 3 typos" counts things, so a short number without a mark has to end a phrase.
    private const string BareNumber = """
        [0-9]{4,12}(?=[ ])
        |[0-9]{1,12}(?=[ ]?(?:$|[\r\n;:)\]!&(]|[.,](?![0-9])|[ ]-[ ])|[ ](?:and|by|in|for|with|on|when|again|too|r=\w+)\b)
        """;

    private const string AnyBug = $"(?<bug>{MarkedNumber}|{Url}|{InOtherRepository}|{Key}|{BareNumber})";

    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.CultureInvariant;

    /// <summary>In the order of the text.</summary>
    public static List<BugMention> Find(string text)
    {
        var fixes = Claim().Matches(text).SelectMany(claim => claim.Groups["bug"].Captures)
            .Select(mention => Read(mention, isFix: true));
        var others = Mention().Matches(text).Select(mention => Read(mention, isFix: false));
        var found = new List<BugMention>();
        foreach (var mention in fixes.Concat(others).OrderBy(mention => mention.Index))
        {
            if (found.Count == 0 || mention.Index >= found[^1].Index + found[^1].Text.Length)
            {
                found.Add(mention);
            }
        }

        return found;
    }

    /// <summary>The bugs that a commit says it fixes. A revert quotes the message of what it undoes, and fixes none.</summary>
    public static IEnumerable<string> FixedBy(string? message) => message is null || Revert().IsMatch(message)
        ? []
        : Find(message).Where(mention => mention.IsFix).Select(mention => mention.Bug).Distinct();

    /// <summary>The first 12 digits of each commit that a message, in git's or Mercurial's words, says it undoes.</summary>
    public static IEnumerable<string> RevertedBy(string? message) =>
        RevertedCommit().Matches(message ?? "").Select(revert => revert.Groups["id"].Value.ToLowerInvariant());

    private static BugMention Read(Capture mention, bool isFix)
    {
        var number = NumberAlone().Match(mention.Value);
        var bug = number.Success ? number.Groups["number"].Value : mention.Value;
        return new BugMention(mention.Index, mention.Value, bug, isFix);
    }

    [GeneratedRegex(MarkedNumber, Options)]
    private static partial Regex Mention();

    [GeneratedRegex(
        $"""
        \b(?<!(?:\bnot|n['’]t|\bnever|\bpartially|\bpartly|\bpartial)[ ](?:(?:yet|fully|quite|really)[ ])?)
        (?:fix(?:e[sd]|ing)?|clos(?:e[sd]?|ing)|resolv(?:e[sd]?|ing))(?::[ \t]*|[ \t]+)(?:(?:for|bugs|issues)[ ])?
        {AnyBug}(?:(?:,[ ]*(?:and[ ])?|[ ]and[ ]|[ ]&[ ]|[ ](?=\#)){AnyBug})*
        """,
        Options)]
    private static partial Regex Claim();

    [GeneratedRegex($"^{Marks}?0*(?<number>[0-9]+)$", Options)]
    private static partial Regex NumberAlone();

    [GeneratedRegex(@"^\s*(?:revert|back(?:ed|ing)?[ ]?out)\b", Options)]
    private static partial Regex Revert();

    [GeneratedRegex(@"\b(?:reverts[ ]commit|back(?:ed)?[ ]?out[ ]changeset)[ ](?<id>[0-9a-f]{12})", Options)]
    private static partial Regex RevertedCommit();
}
