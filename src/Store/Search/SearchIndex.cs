using System.Globalization;

namespace Logherd.Store.Search;

/// <summary>
/// Finds <see cref="SearchPage"/>s by their terms, with the full-text index that the database has built in.
/// </summary>
internal abstract class SearchIndex
{
    public abstract Task AddAsync(IReadOnlyList<SearchPage> pages);

    /// <summary>The ids, falling from <paramref name="highestId"/>, of pages that have all of the words.</summary>
    public abstract Task<List<long>> FindAsync(IReadOnlyList<WantedWord> words, long highestId, int limit);

    protected static string Spell(uint term) => term.ToString("x8", CultureInfo.InvariantCulture);

    protected static string Expression(IReadOnlyList<WantedWord> words, string and, string or)
    {
        return string.Join(and, words.Select(Either));

        string Either(WantedWord word) => word.Pairs.Count == 0
            ? Spell(word.Whole)
            : $"({Spell(word.Whole)}{or}({string.Join(and, word.Pairs.Select(Spell))}))";
    }
}
