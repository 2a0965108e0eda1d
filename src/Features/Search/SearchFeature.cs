using Logherd.Features.Lines;
using Logherd.Ingest;

namespace Logherd.Features.Search;

internal static class SearchFeature
{
    public static void AddSearch(this IServiceCollection services)
    {
        services.AddSingleton<IIngestObserver, SearchObserver>();
        services.AddSingleton<IndexedSearch>();
        services.AddSingleton<Grep>();
    }

    public static void MapSearch(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Search");
        project.MapGet("/search", Search)
            .Describe("Failures and error lines that hold some words, latest first")
            .WithParameter(ExportFormat.Parameter, ExportFormat.Meaning)
            .WithFilters<SearchMatch>();
        project.MapGet("/grep", GrepLogs)
            .Describe(
                "Lines of the stored logs that match, latest log first, as JSON lines; the last says how far it got")
            .WithFilters<GrepLog>();
    }

    private static async Task<IResult> Search(
        Project project, SearchRequest request, IndexedSearch search, HttpContext context, CancellationToken ct)
    {
        var (format, query) = ExportFormat.Choose(context);
        var filters = ReadFilters<SearchMatch>(SearchMatch.Plural, query, RecordShape.NamesOf<SearchRequest>());
        if (format is null)
        {
            return TypedResults.Ok(await search.FindAsync(project, request, filters, ct));
        }

        var fields = RecordShape.Of(typeof(SearchMatch)).VisibleFields;
        var matches = search.FindAllAsync(project, request, filters, ct);
        format.Label(context.Response, SearchMatch.Plural);
        await format.WriteAsync(fields, matches, context.Response.Body.WriteAsync, ct);
        return TypedResults.Empty;
    }

    private static async Task GrepLogs(
        Project project, LineSearch search, GrepRequest request, Grep grep, HttpContext context, CancellationToken ct)
    {
        string[] own = [.. RecordShape.NamesOf<LineSearch>(), .. RecordShape.NamesOf<GrepRequest>()];
        var filters = ReadFilters<GrepLog>("logs", context.Request.Query, own);
        context.Response.ContentType = ExportFormat.JsonLines.ContentType;
        var summary = await grep.RunAsync(project, search, request, filters, ReportAsync, ct);
        await WriteAsync("end", FieldsOf(summary));

        Task ReportAsync(GrepFinding finding)
        {
            var log = FieldsOf(finding.Log).ExceptBy(["hash", "expired"], field => field.Key);
            return finding.Match is { } match
                ? WriteAsync("match", [.. FieldsOf(match), .. log])
                : WriteAsync("skipped", [new("cause", finding.SkipCause), .. log]);
        }

        Task WriteAsync(string type, IEnumerable<KeyValuePair<string, object?>> fields) =>
            context.Response.WriteAsync(Json.Write(fields.Prepend(new("type", type)).ToDictionary()) + "\n", ct);
    }

    private static Dictionary<string, object?> FieldsOf(object record) =>
        FieldValues.ToWire(record, RecordShape.Of(record.GetType()).VisibleFields);

    /// <summary>Every parameter but the route's own is a filter, in the grammar of the lists.</summary>
    private static IReadOnlyList<FieldFilter> ReadFilters<T>(string plural, IQueryCollection query, string[] own)
    {
        if (query.Keys.FirstOrDefault(name => name is "field" or "order" or "offset") is { } name)
        {
            throw new InvalidFieldException(
                name, "does not apply here: matches come latest first, and cursor gives more");
        }

        var others = query.ExceptBy(own, parameter => parameter.Key).ToDictionary();
        return ListGrammar.Parse<T>(plural, new QueryCollection(others)).Filters;
    }

    private static void WithFilters<T>(this RouteHandlerBuilder route)
    {
        foreach (var name in RecordShape.NamesOf<T>())
        {
            route.WithParameter(name, "Filter, with the operators of any list.");
        }
    }
}
