using Logherd.Features.Search;
using Logherd.Web.Site;

namespace Logherd.Web.Pages;

/// <summary>
/// Searches the index. A search of the raw logs is run by <c>grep.js</c>, which shows lines as they are found.
/// </summary>
internal sealed class SearchPage(IndexedSearch search) : ProjectPage
{
    public static readonly (string Name, string Label)[] Filters =
        [("branch", "Branch"), ("platform", "Platform"), ("job_name", "Job")];

    public bool IsGrep => Query.Text("in") == "logs";

    public string? Text => Query.Text("q");

    public List<SearchMatch> Matches { get; private set; } = [];

    public string? NextCursor { get; private set; }

    public override async Task OnGetAsync()
    {
        if (Text is null || IsGrep)
        {
            return;
        }

        try
        {
            var filled = Query.Filled(Filters.Select(filter => filter.Name));
            var filters = ListGrammar.Parse<SearchMatch>(SearchMatch.Plural, filled).Filters;
            var request = Query.Filled("q", "cursor").Read<SearchRequest>();
            var found = await search.FindAsync(Project, request, filters, Aborted);
            (Matches, NextCursor) = (found.Matches, found.Meta.Next);
        }
        catch (InvalidFieldException refusal)
        {
            Problem = refusal.Message;
        }
    }
}
