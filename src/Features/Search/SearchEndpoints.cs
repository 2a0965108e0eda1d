using System.Runtime.CompilerServices;
using Logherd.Features.Lines;

namespace Logherd.Features.Search;

internal static class SearchEndpoints
{
    private const int DefaultLimit = 50;
    private const int MaxLimit = 1000;
    private const int MaxQueryLength = 2000;

    public static void MapSearchRoutes(this IEndpointRouteBuilder project)
    {
        project.MapGet("/search", Search)
            .WithTags("Search")
            .Describe("Failures and error lines that hold some words, latest first")
            .WithParameter("q", "Words and \"quoted phrases\", in any case. A match has all of them.", isRequired: true)
            .WithParameter("limit", $"At most {MaxLimit}; the default is {DefaultLimit}.")
            .WithParameter(ExportFormat.Parameter, ExportFormat.Meaning)
            .WithFilters(SearchLists.Failures);
        project.MapGet(
            "/grep",
            (HttpContext context, Database database, LogTexts texts) => new Grep(context, database, texts).ServeAsync())
            .WithTags("Search")
            .Describe(
                "Lines of the stored logs that match, latest log first, as JSON lines; the last says how far it got")
            .WithPatternParameters()
            .WithParameter("limit", $"At most {Grep.MaxLimit}; the default is {Grep.DefaultLimit}.")
            .WithFilters(Grep.Logs);
    }

    private static async Task<IResult> Search(HttpContext context, Database database, CancellationToken ct)
    {
        var (format, query) = ExportFormat.Choose(context, SearchLists.Failures);
        var projectId = context.Project().Id;
        var text = new SearchText(projectId, query.RequiredText("q", MaxQueryLength));
        var search =
            new IndexedSearch(projectId, text, SearchParameters.Filters(query, "q", "limit", SearchParameters.Cursor));
        SearchPlace? start = SearchParameters.ReadCursor(query) is var (page, row) ? new SearchPlace(page, row) : null;
        if (format is not null)
        {
            var rows =
                ReadAllAsync(database, search, start, query.Whole("limit", 1, long.MaxValue) ?? long.MaxValue, ct);
            format.Label(context.Response, SearchLists.Failures.Plural);
            await format.WriteAsync(SearchLists.Failures.Fields, rows, context.Response.Body.WriteAsync, ct);
            return TypedResults.Empty;
        }

        var limit = (int)(query.Whole("limit", 1, MaxLimit) ?? DefaultLimit);
        var found = await database.ReadAsync(session => search.RunAsync(session, start, limit), ct);
        var next = found.Next is { } place ? SearchParameters.WriteCursor(place.PageId, place.RowId) : null;
        return TypedResults.Ok(new { Meta = new { limit, next }, Matches = found.Rows });
    }

    /// <summary>The connection is given back between pages, so a slow client holds none.</summary>
    private static async IAsyncEnumerable<Dictionary<string, object?>> ReadAllAsync(
        Database database,
        IndexedSearch search,
        SearchPlace? place,
        long limit,
        [EnumeratorCancellation] CancellationToken ct)
    {
        do
        {
            var found = await database.ReadAsync(
                session => search.RunAsync(session, place, (int)Math.Min(limit, MaxLimit)),
                ct);
            foreach (var row in found.Rows)
            {
                yield return row;
            }

            limit -= found.Rows.Count;
            place = found.Next;
        }
        while (place is not null && limit > 0);
    }
}
