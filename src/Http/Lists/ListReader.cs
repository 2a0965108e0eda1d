using System.Data.Common;
using System.Globalization;
using System.Text.Json;
using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <summary>Runs a <see cref="ListQuery"/> on any list.</summary>
internal static class ListReader
{
    public static async Task<ListPage> ReadAsync(Session session, ListDefinition list, ListScope scope, ListQuery query)
    {
        var conditions = new ListConditions(session, list, scope);
        var source = $"FROM {list.From} WHERE {await conditions.BuildAsync(query.Filters)}";
        var rows = await SelectAsync(session, list, query, source, conditions.Parameters).ToListAsync();
        var isLastPage = rows.Count < query.Limit && (rows.Count > 0 || query.Offset == 0);
        var total = isLastPage
            ? query.Offset + rows.Count
            : await session.FindAsync<long>($"SELECT COUNT(*) {source}", conditions.Parameters);
        return new ListPage(total, rows);
    }

    /// <summary>
    /// The rows one by one, with no total. The session is busy until the last, so do not wait for a client.
    /// </summary>
    public static async IAsyncEnumerable<Dictionary<string, object?>> ReadRowsAsync(
        Session session,
        ListDefinition list,
        ListScope scope,
        ListQuery query)
    {
        var conditions = new ListConditions(session, list, scope);
        var source = $"FROM {list.From} WHERE {await conditions.BuildAsync(query.Filters)}";
        await foreach (var row in SelectAsync(session, list, query, source, conditions.Parameters))
        {
            yield return row;
        }
    }

    /// <summary>The one row that the scope selects, with all its fields.</summary>
    public static async Task<Dictionary<string, object?>?> FindAsync(
        Session session,
        ListDefinition list,
        ListScope scope)
    {
        var page = await ReadAsync(session, list, scope, ListQuery.All(list));
        return page.Rows.FirstOrDefault();
    }

    private static string OrderBy(Session session, ListDefinition list, ListQuery query)
    {
        var terms = query.Order.Select(order => Term(order.Field, order.IsDescending ? "DESC" : "ASC"));
        return string.Join(", ", terms.Append(list.DefaultOrder));

        string Term(ListField field, string direction) => field.IsNeverNull
            ? $"{ListConditions.Comparable(session, field)} {direction}"
            : $"{ListConditions.Comparable(session, field)} {direction} NULLS LAST";
    }

    /// <summary>
    /// One page of the rows that a FROM and WHERE clause selects. The query's filters are not applied.
    /// </summary>
    public static async IAsyncEnumerable<Dictionary<string, object?>> SelectAsync(
        Session session,
        ListDefinition list,
        ListQuery query,
        string source,
        object parameters)
    {
        var fields = query.Fields;
        var sql = $"""
            SELECT {string.Join(", ", fields.Select(field => field.Sql))}
            {source}
            ORDER BY {OrderBy(session, list, query)}
            LIMIT {query.Limit} OFFSET {query.Offset}
            """;
        await using var reader = await session.OpenReaderAsync(sql, parameters);
        while (await reader.ReadAsync())
        {
            var row = new Dictionary<string, object?>(fields.Count);
            for (var column = 0; column < fields.Count; column++)
            {
                row[fields[column].Name] = reader.IsDBNull(column)
                    ? null
                    : ReadValue(reader, column, fields[column].Type);
            }

            yield return row;
        }
    }

    private static object ReadValue(DbDataReader reader, int column, FieldType type) => type switch
    {
        FieldType.Integer => Convert.ToInt64(reader.GetValue(column), CultureInfo.InvariantCulture),
        FieldType.Real => Convert.ToDouble(reader.GetValue(column), CultureInfo.InvariantCulture),
        FieldType.Boolean => reader.GetBoolean(column),
        FieldType.Time => StoredTime.Format(reader.GetInt64(column)),
        FieldType.Json => JsonElement.Parse(reader.GetString(column)),
        _ => reader.GetString(column),
    };
}
