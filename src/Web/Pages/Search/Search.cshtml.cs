using Logherd.Features.Search;
using Logherd.Web.Site;
using Microsoft.Extensions.Primitives;

namespace Logherd.Web.Pages;

/// <summary>
/// Searches the index. A search of the raw logs is run by <c>grep.js</c>, which shows lines as they are found.
/// </summary>
internal sealed class SearchPage : ProjectPage
{
    public static readonly (string Name, string Label)[] Filters =
        [("branch", "Branch"), ("platform", "Platform"), ("job_name", "Job")];

    private const int PageSize = 50;

    public bool IsGrep => Query.Text("in") == "logs";

    public string? Text => Query.Text("q");

    public List<Row> Matches { get; private set; } = [];

    public string? NextCursor { get; private set; }

    public override async Task OnGetAsync()
    {
        if (Text is null || IsGrep)
        {
            return;
        }

        try
        {
            await SearchAsync(Text);
        }
        catch (InvalidFieldException refusal)
        {
            Problem = refusal.Message;
        }
    }

    private async Task SearchAsync(string text)
    {
        var filters = Filters
            .Where(filter => Query.Text(filter.Name) is not null)
            .ToDictionary(filter => filter.Name, filter => new StringValues(Query.Text(filter.Name)));
        var search = new IndexedSearch(Project.Id, new SearchText(Project.Id, text), new QueryCollection(filters));
        SearchPlace? start = SearchParameters.ReadCursor(Query) is var (page, row) ? new SearchPlace(page, row) : null;
        var found = await ReadAsync(session => search.RunAsync(session, start, PageSize));
        Matches = found.Rows;
        NextCursor = found.Next is { } next ? SearchParameters.WriteCursor(next.PageId, next.RowId) : null;
    }
}
