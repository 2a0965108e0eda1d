using System.Globalization;

namespace Logherd.Features.Search;

/// <summary>What search and grep share: the lists' filters, and a cursor in place of an order and an offset.</summary>
internal static class SearchParameters
{
    public const string Cursor = "cursor";

    /// <summary>All that is left when the route's own parameters are taken away.</summary>
    public static IQueryCollection Filters(IQueryCollection query, params string[] own)
    {
        if (query.Keys.FirstOrDefault(name => name is "field" or "order" or "offset") is { } name)
        {
            throw new InvalidFieldException(
                name,
                $"does not apply here: matches come latest first, and {Cursor} gives more");
        }

        return new QueryCollection(query.Where(parameter => !own.Contains(parameter.Key)).ToDictionary());
    }

    public static string WriteCursor(long major, long minor) => $"{major}-{minor}";

    public static (long Major, long Minor)? ReadCursor(IQueryCollection query)
    {
        if (query.Text(Cursor) is not { } text)
        {
            return null;
        }

        return text.Split('-') is [var major, var minor]
            && long.TryParse(major, CultureInfo.InvariantCulture, out var first)
            && long.TryParse(minor, CultureInfo.InvariantCulture, out var second)
            ? (first, second)
            : throw new InvalidFieldException(Cursor, "must be the 'next' of an earlier answer");
    }

    public static RouteHandlerBuilder WithFilters(this RouteHandlerBuilder route, ListDefinition list)
    {
        foreach (var field in list.Fields)
        {
            route.WithParameter(field.Name, "Filter, with the operators of any list.");
        }

        return route.WithParameter(Cursor, "Go on from the 'next' of an earlier answer.");
    }
}
