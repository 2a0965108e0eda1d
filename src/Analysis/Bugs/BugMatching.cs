using System.Text.RegularExpressions;

namespace Logherd.Analysis.Bugs;

/// <summary>Finds the bugs to suggest for a search term, as Treeherder does.</summary>
internal static partial class BugMatching
{
    /// <summary>The bugs that fit a term, the most similar first, each with its similarity from 0 to 1.</summary>
    public static List<(T Bug, double Relevance)> Find<T>(string term, IEnumerable<T> bugs, Func<T, string> summaryOf)
    {
        var termTrigrams = Trigrams(term);
        return
        [
            .. bugs.Where(bug => Matches(term, summaryOf(bug)))
                .Select(bug => (Bug: bug, Relevance: Similarity(termTrigrams, Trigrams(summaryOf(bug)))))
                .OrderByDescending(match => match.Relevance),
        ];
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
