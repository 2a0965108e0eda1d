using Logherd.Store.Databases;

namespace Logherd.Store.Search;

/// <summary>FTS5 walks a term's pages in the order of their ids, and stops at the limit.</summary>
internal sealed class SqliteSearchIndex(Session session) : SearchIndex
{
    public override async Task AddAsync(IReadOnlyList<SearchPage> pages)
    {
        // FTS5 starts a new segment whenever an id is lower than the one before.
        var rising = pages.OrderBy(page => page.Id).ToList();
        await session.InsertAsync(RowBatch.Of("search_pages", rising)
            .Integer("id", page => page.Id)
            .Integer("log_id", page => page.LogId)
            .Boolean("is_failures", page => page.IsFailures)
            .Integer("first_id", page => page.FirstId)
            .Integer("last_id", page => page.LastId));
        await session.InsertAsync(RowBatch.Of("search_terms", rising)
            .Integer("rowid", page => page.Id)
            .Text("terms", page => string.Join(' ', page.Terms.Select(Spell))));
    }

    public override Task<List<long>> FindAsync(IReadOnlyList<WantedWord> words, long highestId, int limit)
    {
        const string sql = """
            SELECT rowid
            FROM search_terms
            WHERE search_terms MATCH @expression AND rowid <= @highestId
            ORDER BY rowid DESC
            LIMIT @limit
            """;
        return session.QueryAsync<long>(sql, new { expression = Expression(words, " AND ", " OR "), highestId, limit });
    }
}
