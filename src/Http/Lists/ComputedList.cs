using Logherd.Http.Access;
using Logherd.Http.Records;

namespace Logherd.Http.Lists;

internal sealed record ComputedRows(ListDefinition List, ListScope Scope);

/// <summary>
/// A list whose rows are worked out in memory. They are handed to the database as a JSON array, so that the one list
/// grammar filters, orders and exports them. The default order is the one in which they were given.
/// </summary>
internal sealed class ComputedList<T>(string plural)
{
    private readonly List<ListField> _fields = [];
    private readonly List<Func<T, object?>> _values = [];

    public ComputedList<T> Text(string name, Func<T, string?> value) => Add(name, FieldType.Text, "TEXT", value);

    public ComputedList<T> Integer(string name, Func<T, long?> value) =>
        Add(name, FieldType.Integer, "BIGINT", row => value(row));

    public ComputedList<T> Real(string name, Func<T, double?> value) =>
        Add(name, FieldType.Real, "DOUBLE PRECISION", row => value(row) is { } real ? Math.Round(real, 4) : null);

    public ComputedList<T> Boolean(string name, Func<T, bool> value) =>
        Add(name, FieldType.Boolean, "BOOLEAN", row => value(row));

    public ComputedList<T> Time(string name, Func<T, long?> value) =>
        Add(name, FieldType.Time, "BIGINT", row => value(row));

    public ComputedList<T> Nested(string name, Func<T, object> value) =>
        Add(name, FieldType.Json, "TEXT", row => Json.Write(value(row)));

    /// <param name="routes">A group whose routes read a project.</param>
    /// <param name="pattern">The route.</param>
    /// <param name="compute">Gives the rows. It takes its own parameters with <see cref="OwnParameters.Take"/>.</param>
    public RouteHandlerBuilder Map(
        IEndpointRouteBuilder routes,
        string pattern,
        Func<HttpContext, Session, Task<IEnumerable<T>>> compute)
    {
        return routes.MapGet(pattern, GetList).WithMetadata(Define(items: ""));

        Task<IResult> GetList(HttpContext context, Database database) =>
            database.ReadAsync(session => ServeAsync(context, session), context.RequestAborted);

        async Task<IResult> ServeAsync(HttpContext context, Session session)
        {
            var (list, scope) = await OpenAsync(context, session, compute);
            return await ListRoutes.ServeAsync(context, session, list, scope);
        }
    }

    /// <summary>Works out the rows that a request asks for, ready to be read like those of any list.</summary>
    public async Task<ComputedRows> OpenAsync(
        HttpContext context,
        Session session,
        Func<HttpContext, Session, Task<IEnumerable<T>>> compute)
    {
        var items = Json.Write((await compute(context, session)).Select(ToItem));
        var scope = new ListScope(context.Project().Id, Parameters: new { items });
        return new ComputedRows(Define(session.JsonItems("@items")), scope);
    }

    private object?[] ToItem(T row, int position) => [position, .. _values.Select(value => value(row))];

    private ListDefinition Define(string items) =>
        new(plural, $"{items} AS item", _fields, "CAST(item.value ->> 0 AS BIGINT)");

    private ComputedList<T> Add(string name, FieldType type, string sqlType, Func<T, object?> value)
    {
        _values.Add(value);
        _fields.Add(new ListField(name, $"CAST(item.value ->> {_values.Count} AS {sqlType})", type));
        return this;
    }
}

internal static class OwnParameters
{
    /// <summary>Takes a route's own parameters out of the request, which leaves the rest to the list grammar.</summary>
    public static IQueryCollection Take(this HttpContext context, params string[] names)
    {
        var byOwner = context.Request.Query.ToLookup(parameter => names.Contains(parameter.Key));
        context.Request.Query = new QueryCollection(byOwner[false].ToDictionary(StringComparer.OrdinalIgnoreCase));
        return new QueryCollection(byOwner[true].ToDictionary());
    }
}
