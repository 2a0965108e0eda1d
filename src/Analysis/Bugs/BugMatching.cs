using System.Text.RegularExpressions;

namespace Logherd.Analysis;

internal sealed record BugSummary(long Id, string Summary, bool IsResolved);

/// <summary>The bugs that fit a search term, the most similar first.</summary>
internal sealed record BugMatches(IReadOnlyList<BugSummary> Unresolved, IReadOnlyList<BugSummary> Resolved);

/// <summary>Finds the bugs to suggest for a search term, as Treeherder does.</summary>
internal static partial class BugMatching
{
    public const int MaxMatches = 50;

    public static BugMatches Find(string term, IEnumerable<BugSummary> bugs)
    {
        var termTrigrams = Trigrams(term);
        var matches = bugs
            .Where(bug => Matches(term, bug.Summary))
            .OrderByDescending(bug => Similarity(termTrigrams, Trigrams(bug.Summary)))
            .ThenBy(bug => bug.Id)
            .Take(MaxMatches)
            .ToLookup(bug => bug.IsResolved);
        return new BugMatches([.. matches[false]], [.. matches[true]]);
    }

    /// <summary>The term has to start a word or a path segment, so that "a.html" does not find "data.html".</summary>
    public static bool Matches(string term, string summary)
    {
        if (string.IsNullOrWhiteSpace(term))
        {
            return false;
        }

        var at = summary.IndexOf(term, StringComparison.OrdinalIgnoreCase);
        while (at > 0 && summary[at - 1] is not (' ' or ',' or '/' or '\\'))
        {
            at = summary.IndexOf(term, at + 1, StringComparison.OrdinalIgnoreCase);
        }

        return at >= 0;
    }

    /// <summary>Shared trigrams among all trigrams, which is how PostgreSQL's pg_trgm measures it.</summary>
    private static double Similarity(HashSet<string> left, HashSet<string> right)
    {
        var shared = left.Count(right.Contains);
        return shared == 0 ? 0 : (double)shared / (left.Count + right.Count - shared);
    }

    private static HashSet<string> Trigrams(string text)
    {
        var trigrams = new HashSet<string>(StringComparer.Ordinal);
        foreach (Match word in Word().Matches(text.ToUpperInvariant()))
        {
            var padded = $"  {word.Value} ";
            for (var i = 0; i + 3 <= padded.Length; i++)
            {
                trigrams.Add(padded.Substring(i, 3));
            }
        }

        return trigrams;
    }

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();
}
