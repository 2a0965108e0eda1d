using Logherd.Http.Access;

namespace Logherd.Http.Lists;

/// <summary>Marks a route that answers with one row of a list, for the OpenAPI document.</summary>
internal sealed record ItemDescription(ListDefinition List);

/// <summary>Maps a route to a list, or to one of its rows.</summary>
internal static class ListRoutes
{
    /// <summary>Says which part of a list a request is about, or refuses the request.</summary>
    public delegate Task<ListScope> ScopeFinder(HttpContext context, Session session);

    /// <summary>All that the route's project has of a list.</summary>
    public static RouteHandlerBuilder MapList(this IEndpointRouteBuilder routes, string pattern, ListDefinition list) =>
        routes.MapList(pattern, list, (context, _) => Task.FromResult(new ListScope(context.Project().Id)));

    public static RouteHandlerBuilder MapList(
        this IEndpointRouteBuilder routes,
        string pattern,
        ListDefinition list,
        ScopeFinder findScope)
    {
        return routes.MapGet(pattern, GetList).WithMetadata(list);

        Task<IResult> GetList(HttpContext context, Database database) =>
            database.ReadAsync(
                async session => await ServeAsync(context, session, list, await findScope(context, session)),
                context.RequestAborted);
    }

    public static RouteHandlerBuilder MapItem(
        this IEndpointRouteBuilder routes,
        string pattern,
        ListDefinition list,
        ScopeFinder findScope)
    {
        return routes.MapGet(pattern, GetItem).WithMetadata(new ItemDescription(list));

        async Task<IResult> GetItem(HttpContext context, Database database)
        {
            var row = await database.ReadAsync(
                async session => await ListReader.FindAsync(session, list, await findScope(context, session)),
                context.RequestAborted);
            return TypedResults.Ok(row ?? throw ProblemException.NotFound($"None of the {list.Plural} has this id."));
        }
    }

    /// <summary>
    /// Answers a request for a list. The reply is written later, once the connection has been given back.
    /// </summary>
    public static async Task<IResult> ServeAsync(
        HttpContext context,
        Session session,
        ListDefinition list,
        ListScope scope)
    {
        var (format, parameters) = ExportFormat.Choose(context, list);
        var query = ListQuery.Parse(list, parameters, isExport: format is not null);
        if (format is not null)
        {
            return new ListExport(format, list, scope, query);
        }

        var page = await ListReader.ReadAsync(session, list, scope, query);
        var reply = new Dictionary<string, object>
        {
            ["meta"] = new { page.Total, query.Limit, query.Offset },
            [list.Plural] = page.Rows,
        };
        return TypedResults.Ok(reply);
    }

    /// <summary>
    /// A part of the path. The server decodes all of it but an escaped slash, which guids and tags can hold.
    /// </summary>
    public static string RouteText(this HttpContext context, string name) =>
        RouteValues.Decode((string)context.GetRouteValue(name)!);
}
