using System.Text.RegularExpressions;

namespace Logherd.Features.Search;

/// <summary>
/// What somebody typed into search: words and quoted phrases, all of which a row must hold, in any case.
/// </summary>
internal sealed partial class SearchText
{
    // More would not narrow the pages further. The phrases are still checked in full.
    private const int MaxWords = 32;

    private readonly long _projectId;
    private readonly List<string> _phrases;

    public SearchText(long projectId, string text)
    {
        text = ColourCodes.Remove(text);
        _projectId = projectId;
        _phrases = [.. Phrase().Matches(text).Select(match => Fold(match.Groups["phrase"].Value).Trim())];
        Words = [.. Store.Search.Words.Wanted(projectId, text).DistinctBy(word => word.Whole).Take(MaxWords)];
        if (Words.Count == 0)
        {
            throw new InvalidFieldException("q", "must have a letter or a digit; grep can look for signs alone");
        }
    }

    public List<WantedWord> Words { get; }

    public bool Matches(string text)
    {
        var folded = Fold(text);
        if (!_phrases.TrueForAll(phrase => folded.Contains(phrase, StringComparison.Ordinal)))
        {
            return false;
        }

        // Without this, part of a word would match whenever a neighbour in the same page had that part as a whole.
        var terms = new HashSet<uint>();
        Store.Search.Words.AddTerms(_projectId, text, terms);
        return Words.TrueForAll(word => word.IsIn(terms));
    }

    private static string Fold(string text) => Spaces().Replace(text, " ").ToLowerInvariant();

    [GeneratedRegex("\"(?<phrase>[^\"]*)\"|(?<phrase>[^\\s\"]+)")]
    private static partial Regex Phrase();

    [GeneratedRegex(@"\s{2,}|[^\S ]")]
    private static partial Regex Spaces();
}
