global using Row = System.Collections.Generic.Dictionary<string, object?>;
using System.Globalization;
using System.Text.Json;
using Logherd.Web.Display;
using Microsoft.Extensions.Primitives;


namespace Logherd.Web.Site;

/// <summary>Lets pages read the API's lists, so that both always say the same.</summary>
internal static class Rows
{
    /// <summary>
    /// Reads a list with the API's parameters, such as <c>("name__contains", text)</c>. Nulls are left out.
    /// </summary>
    public static Task<ListPage> ListAsync(
        this Session session,
        ListDefinition list,
        ListScope scope,
        params (string Name, object? Value)[] parameters)
    {
        var query = parameters
            .Where(parameter => parameter.Value is not null)
            .GroupBy(parameter => parameter.Name, parameter => Convert.ToString(
                parameter.Value, CultureInfo.InvariantCulture))
            .ToDictionary(values => values.Key, values => new StringValues([.. values]));
        return ListReader.ReadAsync(session, list, scope, ListQuery.Parse(list, new QueryCollection(query)));
    }

    /// <summary>
    /// One page of a list, in the natural order of some text fields. The databases cannot sort so, and therefore a list
    /// too long to read whole keeps their order.
    /// </summary>
    public static async Task<ListPage> ListNaturallyAsync(
        this Session session, ListDefinition list, ListScope scope, string[] order, Paging paging, (string, object?) filter)
    {
        var page = await session.ListAsync(
            list, scope, filter, ("order", string.Join(',', order)), ("limit", paging.Size), ("offset", paging.Offset));
        if (page.Total > ListQuery.MaxLimit)
        {
            return page;
        }

        var all = page.Total == page.Rows.Count ? page : await session.ListAsync(list, scope, filter, ("limit", page.Total));
        var sorted = all.Rows.OrderBy(row => string.Join('\n', order.Select(row.Text)), NaturalOrder.Instance);
        return all with { Rows = [.. paging.Slice(sorted)] };
    }

    public static string? Text(this Row row, string name) => (string?)row[name];

    public static long? Whole(this Row row, string name) => (long?)row[name];

    public static double? Real(this Row row, string name) => (double?)row[name];

    public static bool Flag(this Row row, string name) => row[name] is true;

    public static long? Time(this Row row, string name) => row[name] is string time ? StoredTime.Parse(time) : null;

    public static JsonElement? Json(this Row row, string name) => (JsonElement?)row[name];
}
