using Logherd.Store.Databases;

namespace Logherd.Store.Search;

/// <summary>
/// A GIN index gives its matches in no order, so the latest ten of a common word would cost as much as all of them.
/// Each page therefore also has terms for its eras, which are spans of log ids of several widths. A search asks for the
/// latest narrow eras, and for wider ones only while it has too few pages.
/// </summary>
internal sealed class PostgresSearchIndex(Session session) : SearchIndex
{
    private const int ErasAskedFor = 4;
    private static readonly int[] EraBits = [6, 9, 12, 15, 18, 21];

    public override Task AddAsync(IReadOnlyList<SearchPage> pages)
    {
        const string sql = """
            INSERT INTO search_pages (id, log_id, is_failures, first_id, last_id, terms)
            SELECT id, log_id, is_failures, first_id, last_id, array_to_tsvector(string_to_array(terms, ' '))
            FROM unnest(@ids, @logIds, @areFailures, @firstIds, @lastIds, @terms)
                AS page (id, log_id, is_failures, first_id, last_id, terms)
            """;
        var parameters = new
        {
            ids = pages.Select(page => page.Id).ToArray(),
            logIds = pages.Select(page => page.LogId).ToArray(),
            areFailures = pages.Select(page => page.IsFailures).ToArray(),
            firstIds = pages.Select(page => page.FirstId).ToArray(),
            lastIds = pages.Select(page => page.LastId).ToArray(),
            terms = pages.Select(TermsOf).ToArray(),
        };
        return session.ExecuteAsync(sql, parameters);
    }

    public override async Task<List<long>> FindAsync(IReadOnlyList<WantedWord> words, long highestId, int limit)
    {
        var expression = Expression(words, " & ", " | ");
        var latestLog = SearchPage.LogOf(highestId);
        foreach (var bits in EraBits.TakeWhile(bits => latestLog >> bits >= ErasAskedFor))
        {
            var eras = Enumerable.Range(0, ErasAskedFor).Select(age => Era(bits, (latestLog >> bits) - age));
            var ids = await MatchAsync($"{expression} & ({string.Join(" | ", eras)})", highestId, limit);
            if (ids.Count == limit)
            {
                return ids;
            }
        }

        return await MatchAsync(expression, highestId, limit);
    }

    private static string TermsOf(SearchPage page) =>
        string.Join(' ', page.Terms.Select(Spell).Concat(EraBits.Select(bits => Era(bits, page.LogId >> bits))));

    private static string Era(int bits, long number) => $"w{bits}n{number}";

    private Task<List<long>> MatchAsync(string expression, long highestId, int limit)
    {
        // Without the fence, the planner may walk the whole table in the order of its ids, looking for a rare word.
        const string sql = """
            WITH matches AS MATERIALIZED (SELECT id FROM search_pages WHERE terms @@ CAST(@expression AS tsquery))
            SELECT id
            FROM matches
            WHERE id <= @highestId
            ORDER BY id DESC
            LIMIT @limit
            """;
        return session.QueryAsync<long>(sql, new { expression, highestId, limit });
    }
}
