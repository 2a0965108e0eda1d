global using Row = System.Collections.Generic.Dictionary<string, object?>;

using System.Globalization;
using System.Text.Json;
using Logherd.Query;
using Logherd.Store;
using Microsoft.Extensions.Primitives;

namespace Logherd.Web;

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

    public static string? Text(this Row row, string name) => (string?)row[name];

    public static long? Whole(this Row row, string name) => (long?)row[name];

    public static double? Real(this Row row, string name) => (double?)row[name];

    public static bool Flag(this Row row, string name) => row[name] is true;

    public static long? Time(this Row row, string name) => row[name] is string time ? StoredTime.Parse(time) : null;

    public static JsonElement? Json(this Row row, string name) => (JsonElement?)row[name];
}
