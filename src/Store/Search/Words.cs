using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Logherd.Store.Search;

/// <summary>A word that is asked for. A text has it if it has the whole, or else all of the pairs.</summary>
/// <param name="Whole">The term of the word.</param>
/// <param name="Pairs">The terms of its neighbouring parts. Empty for a word of fewer than three parts.</param>
internal sealed record WantedWord(uint Whole, IReadOnlyList<uint> Pairs)
{
    public bool IsIn(HashSet<uint> terms) => terms.Contains(Whole) || (Pairs.Count > 0 && Pairs.All(terms.Contains));
}

/// <summary>
/// Cuts text into the terms of the search index, so that neither database's own idea of a word plays a part. A term is
/// a hash of the project and of a word in lower case. <c>SocketTimeoutError</c> also gives its three parts and their
/// two pairs. Terms are stored: after a change here, logs are found only once they are parsed again.
/// </summary>
internal static class Words
{
    private const int MaxPairsAskedFor = 8;

    // More changes between letters and digits than this make a hash or an address, whose parts mean nothing.
    private const int MaxDigitEdges = 3;

    // From Thai onwards, the scripts that have no case mostly have no spaces either.
    private const char FirstUnspacedLetter = '\u0E00';

    public static void AddTerms(long projectId, string text, HashSet<uint> terms)
    {
        var lower = text.ToLowerInvariant();
        foreach (var edges in Split(text))
        {
            terms.Add(Term(projectId, lower, edges[0], edges[^1]));
            for (var part = 0; edges.Count > 2 && part + 1 < edges.Count; part++)
            {
                terms.Add(Term(projectId, lower, edges[part], edges[part + 1]));
                terms.Add(Term(projectId, lower, edges[part], edges[Math.Min(part + 2, edges.Count - 1)]));
            }
        }
    }

    public static IEnumerable<WantedWord> Wanted(long projectId, string text)
    {
        var lower = text.ToLowerInvariant();
        foreach (var edges in Split(text))
        {
            var pairCount = edges.Count > 3 ? Math.Min(edges.Count - 2, MaxPairsAskedFor) : 0;
            var pairs =
                Enumerable.Range(0, pairCount).Select(part => Term(projectId, lower, edges[part], edges[part + 2]));
            yield return new WantedWord(Term(projectId, lower, edges[0], edges[^1]), [.. pairs]);
        }
    }

    private static uint Term(long projectId, string lower, int start, int end) =>
        (uint)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(lower.AsSpan(start..end)), projectId);

    /// <summary>
    /// For each word, where its parts begin and where it ends. The list is used again for the next word.
    /// </summary>
    private static IEnumerable<List<int>> Split(string text)
    {
        var edges = new List<int>();
        var position = 0;
        while (position < text.Length)
        {
            if (char.IsLetterOrDigit(text[position]))
            {
                FindEdges(text, position, edges);
                position = edges[^1];
                yield return edges;
            }
            else
            {
                position++;
            }
        }
    }

    private static void FindEdges(string text, int start, List<int> edges)
    {
        edges.Clear();
        edges.Add(start);
        var digitEdges = 0;
        var end = start + 1;
        for (; end < text.Length && Continues(text[start]) && Continues(text[end]); end++)
        {
            var isDigitEdge = char.IsDigit(text[end]) != char.IsDigit(text[end - 1]);
            digitEdges += isDigitEdge ? 1 : 0;
            if (isDigitEdge || IsHump(text, end))
            {
                edges.Add(end);
            }
        }

        if (digitEdges > MaxDigitEdges)
        {
            edges.RemoveRange(1, edges.Count - 1);
        }

        edges.Add(end);
    }

    private static bool Continues(char character) =>
        char.IsLetterOrDigit(character)
        && (character < FirstUnspacedLetter || char.GetUnicodeCategory(character) != UnicodeCategory.OtherLetter);

    /// <summary>The E of both <c>TypeError</c> and <c>IOError</c>.</summary>
    private static bool IsHump(string text, int index) =>
        char.IsUpper(text[index])
        && (char.IsLower(text[index - 1]) || (index + 1 < text.Length && char.IsLower(text[index + 1])));
}
