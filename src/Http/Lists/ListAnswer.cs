using Logherd.Http.Records;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Http.Lists;

/// <summary>Marks a route that answers with a list.</summary>
/// <param name="Plural">The name of the array in the reply.</param>
/// <param name="Row">The record of its rows.</param>
internal sealed record ListDescription(string Plural, Type Row);

/// <summary>Answers a request for a list, with a page of JSON or with all of it as a file.</summary>
internal static class ListAnswer
{
    /// <param name="routes">Where to map it.</param>
    /// <param name="pattern">The route.</param>
    /// <param name="handler">Returns a <see cref="Listing{T}"/>.</param>
    /// <param name="plural">The name of the array in the reply, if it is not the last part of the route.</param>
    public static RouteHandlerBuilder MapList(
        this IEndpointRouteBuilder routes, string pattern, Delegate handler, string? plural = null)
    {
        var row = handler.Method.ReturnType.GenericTypeArguments.Single();
        return routes.MapGet(pattern, handler).WithMetadata(new ListDescription(plural ?? pattern.Split('/')[^1], row));
    }

    public static async Task WriteAsync<T>(HttpContext context, Listing<T> listing)
        where T : class
    {
        var route = context.GetEndpoint()!.Metadata;
        var plural = route.GetRequiredMetadata<ListDescription>().Plural;
        var hasFormatField = RecordShape.Of(typeof(T)).VisibleFields.Any(field => field.Name == ExportFormat.Parameter);
        var (format, parameters) = ExportFormat.Choose(context, hasFormatField);
        var ownNames = route.GetOrderedMetadata<ParameterDescription>().Select(parameter => parameter.Name);
        var others = parameters.ExceptBy(ownNames, parameter => parameter.Key)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
        var asked = ListGrammar.Parse<T>(plural, new QueryCollection(others), isExport: format is not null);
        var query = asked with
        {
            Filters = [.. listing.Query.Filters, .. asked.Filters],
            Order = [.. asked.Order, .. listing.Query.Order],
        };
        await (format is null
            ? WritePageAsync(context, listing, query, plural)
            : ExportAsync(context, listing, query, plural, format));
    }

    private static async Task WritePageAsync<T>(
        HttpContext context, Listing<T> listing, ListQuery<T> query, string plural)
        where T : class
    {
        var page = await listing.ReadAsync(query, context.RequestAborted);
        var reply = new Dictionary<string, object>
        {
            ["meta"] = new { page.Total, query.Limit, query.Offset },
            [plural] = page.Rows.Select(row => FieldValues.ToWire(row, query.Fields)),
        };
        await context.Response.WriteAsJsonAsync(reply, Json.Options, context.RequestAborted);
    }

    /// <summary>
    /// One statement reads the list, so it is one moment's rows in any order, whatever arrives meanwhile. They go to a
    /// temporary file as fast as the database gives them, and the client follows behind at its own pace.
    /// </summary>
    private static async Task ExportAsync<T>(
        HttpContext context, Listing<T> listing, ListQuery<T> query, string plural, ExportFormat format)
        where T : class
    {
        var exports = context.RequestServices.GetRequiredService<ExportLimiter>();
        using var turn = exports.Take();
        using var file = new GrowingFile(exports.Folder);
        using var sending = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);

        // SQLite reads without ever yielding its thread.
        var filling = Task.Run(() => listing.StreamAsync(query, FillAsync, sending.Token));
        try
        {
            format.Label(context.Response, plural);
            await file.FollowAsync(context.Response.Body, filling, sending.Token);
        }
        finally
        {
            await sending.CancelAsync();
            await filling.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        Task FillAsync(IAsyncEnumerable<T> rows) =>
            format.WriteAsync(query.Fields, rows, file.AppendAsync, sending.Token);
    }
}
