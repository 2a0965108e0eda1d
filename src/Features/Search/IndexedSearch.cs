using Row = System.Collections.Generic.Dictionary<string, object?>;

namespace Logherd.Features.Search;

/// <summary>Where a search goes on: in this page, after this row.</summary>
internal readonly record struct SearchPlace(long PageId, long RowId);

/// <param name="Rows">The latest log first, and in file order within a log.</param>
/// <param name="Next">Null when nothing is left to look at.</param>
internal sealed record SearchResult(List<Row> Rows, SearchPlace? Next);

/// <summary>
/// Asks the index for the latest pages that have all the words, and reads their rows to see which match.
/// </summary>
internal sealed class IndexedSearch(long projectId, SearchText text, IQueryCollection filters)
{
    /// <summary>Bounds a search whose words are common and seldom in one row, or whose filters pass little.</summary>
    public const int MaxPages = 2000;

    private const int FirstBatch = 16;
    private const int MaxBatchSize = 128;

    private readonly (ListDefinition List, ListQuery Query)[] _sources =
        [Prepare(SearchLists.Failures, filters), Prepare(SearchLists.Errors, filters)];

    public async Task<SearchResult> RunAsync(Session session, SearchPlace? start, int limit)
    {
        var place = start ?? await FindLatestAsync(session);
        var rows = new List<Row>();
        var batch = FirstBatch;
        for (var pagesRead = 0; pagesRead < MaxPages; batch = Math.Min(2 * batch, MaxBatchSize))
        {
            var pageIds = await session.SearchIndex.FindAsync(text.Words, place.PageId, batch);
            rows.AddRange((await ReadAsync(session, pageIds, place)).Where(Matches).Take(limit + 1 - rows.Count));
            if (rows.Count > limit)
            {
                return new SearchResult(rows[..limit].ConvertAll(WithoutPlace), PlaceOf(rows[limit - 1]));
            }

            if (pageIds.Count < batch)
            {
                return new SearchResult(rows.ConvertAll(WithoutPlace), Next: null);
            }

            pagesRead += batch;
            place = new SearchPlace(pageIds[^1] - 1, RowId: 0);
        }

        return new SearchResult(rows.ConvertAll(WithoutPlace), place);
    }

    private static (ListDefinition, ListQuery) Prepare(ListDefinition list, IQueryCollection filters)
    {
        ListField[] fields = [.. list.Fields, .. SearchLists.PlaceFields(list)];
        return (list, ListQuery.Parse(list, filters) with { Fields = fields, Limit = long.MaxValue });
    }

    private static SearchPlace PlaceOf(Row row) =>
        new((long)row[SearchLists.PageField]!, (long)row[SearchLists.RowField]!);

    private static Row WithoutPlace(Row row) =>
        new(row.Where(field => field.Key is not (SearchLists.PageField or SearchLists.RowField)));

    private bool Matches(Row row) =>
        text.Matches(SearchPage.TextOf((string?)row["test"], (string?)row["subtest"], (string?)row["text"]));

    private async Task<SearchPlace> FindLatestAsync(Session session)
    {
        const string sql = "SELECT COALESCE(MAX(id), 0) FROM logs WHERE project_id = @projectId";
        return new SearchPlace(
            SearchPage.IdOf(await session.FindAsync<long>(sql, new { projectId }), number: 0),
            RowId: 0);
    }

    private async Task<IEnumerable<Row>> ReadAsync(Session session, List<long> pageIds, SearchPlace after)
    {
        var scope = new ListScope(
            projectId,
            session.In("search_pages.id", "@pageIds"),
            new { pageIds = session.List(pageIds) });
        var rows = new List<Row>();
        foreach (var (list, query) in pageIds.Count > 0 ? _sources : [])
        {
            rows.AddRange(await ListReader.ReadRowsAsync(session, list, scope, query).ToListAsync());
        }

        return rows
            .Where(row => PlaceOf(row).PageId != after.PageId || PlaceOf(row).RowId > after.RowId)
            .OrderByDescending(row => PlaceOf(row).PageId);
    }
}
