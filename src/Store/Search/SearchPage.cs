namespace Logherd.Store.Search;

/// <summary>
/// A run of one log's failures or error lines, indexed as one text. Neighbours share most of their words, so this is
/// far
/// cheaper to store than an entry for each row. Search reads a page's rows to see which of them match.
/// </summary>
internal sealed record SearchPage(long Id, bool IsFailures, long FirstId, long LastId, HashSet<uint> Terms)
{
    // Room for a page for each row that a log can have.
    private const int NumberBits = 18;

    public long LogId => LogOf(Id);

    /// <summary>Falling ids give the latest log first and its pages in order, however often it is parsed.</summary>
    public static long IdOf(long logId, int number) => ((logId + 1) << NumberBits) - 1 - number;

    public static long LogOf(long pageId) => pageId >> NumberBits;

    /// <summary>What is searched of a failure or an error line.</summary>
    public static string TextOf(string? test, string? subtest, string? text) =>
        ColourCodes.Remove($"{test} {subtest} {text}");
}
