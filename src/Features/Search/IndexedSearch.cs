using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Runtime.CompilerServices;

namespace Logherd.Features.Search;

internal sealed record SearchRequest(
    [Description("Words and \"quoted phrases\", in any case. A match has all of them.")][MaxLength(2000)] string Q,
    [Description("At most 1000; the default is 50.")] long? Limit = null,
    [Description(SearchCursor.Meaning)][ReadsCursor] SearchCursor? Cursor = null) : IQueryParameters<SearchRequest>;

/// <param name="Limit">How many matches were asked for.</param>
/// <param name="Next">The cursor that gives more, or null when nothing is left to look at.</param>
internal sealed record SearchMeta(int Limit, string? Next);

/// <summary>The latest log comes first, and the matches of a log are in file order.</summary>
internal sealed record SearchResult(SearchMeta Meta, List<SearchMatch> Matches);

/// <summary>
/// Asks the index for the latest pages that have all the words, and reads their rows to see which match.
/// </summary>
internal sealed class IndexedSearch(Database database)
{
    /// <summary>Bounds a search whose words are common and seldom in one row, or whose filters pass little.</summary>
    public const int MaxPages = 2000;

    private const int DefaultLimit = 50;
    private const int MaxLimit = 1000;
    private const int FirstBatch = 16;
    private const int MaxBatchSize = 128;

    public async Task<SearchResult> FindAsync(
        Project project, SearchRequest request, IReadOnlyList<FieldFilter> filters, CancellationToken ct)
    {
        var search = new Query(project.Id, new SearchText(project.Id, request.Q), filters);
        var limit = (int)(LimitOf(request, MaxLimit) ?? DefaultLimit);
        var (matches, next) = await database.ReadAsync(session => search.RunAsync(session, request.Cursor, limit), ct);
        return new SearchResult(new SearchMeta(limit, next?.ToString()), matches);
    }

    /// <summary>It has no default limit, and gives the connection back between pages for a slow client.</summary>
    public async IAsyncEnumerable<SearchMatch> FindAllAsync(
        Project project,
        SearchRequest request,
        IReadOnlyList<FieldFilter> filters,
        [EnumeratorCancellation] CancellationToken ct)
    {
        var search = new Query(project.Id, new SearchText(project.Id, request.Q), filters);
        var left = LimitOf(request, long.MaxValue) ?? long.MaxValue;
        var next = request.Cursor;
        do
        {
            var limit = (int)Math.Min(left, MaxLimit);
            (var matches, next) = await database.ReadAsync(session => search.RunAsync(session, next, limit), ct);
            left -= matches.Count;
            foreach (var match in matches)
            {
                yield return match;
            }
        }
        while (next is not null && left > 0);
    }

    private static long? LimitOf(SearchRequest request, long max) => request.Limit < 1 || request.Limit > max
        ? throw new InvalidFieldException("limit", QueryInput.WholeRule(1, max))
        : request.Limit;

    private sealed class Query(long projectId, SearchText text, IReadOnlyList<FieldFilter> filters)
    {
        public async Task<(List<SearchMatch> Matches, SearchCursor? Next)> RunAsync(
            Session session, SearchCursor? start, int limit)
        {
            var place = start ?? await FindLatestAsync(session);
            List<SearchMatch> matches = [];
            var batch = FirstBatch;
            for (var pagesRead = 0; pagesRead < MaxPages; batch = Math.Min(2 * batch, MaxBatchSize))
            {
                var pageIds = await session.SearchIndex.FindAsync(text.Words, place.Part, batch);
                var rows = pageIds.Count == 0 ? [] : await ReadAsync(session, pageIds, place);
                matches.AddRange(rows.Where(HasText).Take(limit + 1 - matches.Count));
                if (matches.Count > limit)
                {
                    return (matches[..limit], new SearchCursor(matches[limit - 1].PageId, matches[limit - 1].RowId));
                }

                if (pageIds.Count < batch)
                {
                    return (matches, null);
                }

                pagesRead += batch;
                place = new SearchCursor(pageIds[^1] - 1, Position: 0);
            }

            return (matches, place);
        }

        private bool HasText(SearchMatch row) => text.Matches(SearchPage.TextOf(row.Test, row.Subtest, row.Text));

        private async Task<SearchCursor> FindLatestAsync(Session session)
        {
            const string sql = "SELECT COALESCE(MAX(id), 0) FROM logs WHERE project_id = @projectId";
            var logId = await session.FindAsync<long>(sql, new { projectId });
            return new SearchCursor(SearchPage.IdOf(logId, number: 0), Position: 0);
        }

        private async Task<IEnumerable<SearchMatch>> ReadAsync(Session session, List<long> pageIds, SearchCursor after)
        {
            var isInPages = session.In("search_pages.id", "@pageIds");
            var scope = new ListScope(projectId, isInPages, new { pageIds = session.List(pageIds) });
            var query = new ListQuery<SearchMatch> { Filters = filters };
            var failures = await SearchMatch.Failures.ReadAsync(session, scope, query).ToListAsync();
            var errors = await SearchMatch.Errors.ReadAsync(session, scope, query).ToListAsync();
            return failures.Concat(errors)
                .Where(row => row.PageId != after.Part || row.RowId > after.Position)
                .OrderByDescending(row => row.PageId);
        }
    }
}
