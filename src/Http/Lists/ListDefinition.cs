using System.Data.Common;
using System.Globalization;
using System.Text.Json;
using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <summary>
/// One kind of list in the database. Its fields are those of the record <typeparamref name="T"/>, in their order.
/// </summary>
/// <param name="From">What follows FROM.</param>
/// <param name="DefaultOrder">
/// What follows ORDER BY. It must leave no ties, since it also breaks those of a user's order.
/// </param>
internal sealed record ListDefinition<T>(string From, string DefaultOrder)
    where T : class
{
    /// <summary>The column that holds a row's project, for a list that belongs to one.</summary>
    public string? ProjectColumn { get; init; }

    /// <summary>What every row of the list satisfies.</summary>
    public string? Condition { get; init; }

    /// <summary>Expressions that replace the record's own, by member name, where two lists share a record.</summary>
    public Dictionary<string, string> Overrides { get; init; } = [];

    /// <summary>All that a project has of the list.</summary>
    public Listing<T> In(Database database, Project project) => In(database, new ListScope(project.Id));

    public Listing<T> In(Database database, ListScope scope) => In(database, _ => Task.FromResult(scope));

    /// <summary>The part of the list that a query finds. That query may also refuse the request.</summary>
    public Listing<T> In(Database database, Func<Session, Task<ListScope>> findScope) =>
        new SqlListing<T>(database, this, findScope);

    public SqlAttribute ColumnOf(RecordField field) => Overrides.TryGetValue(field.MemberName, out var sql)
        ? new SqlAttribute(sql)
        : field.Attributes<SqlAttribute>().FirstOrDefault()
            ?? new SqlAttribute($"{From.Split(' ', '\n')[0]}.{field.Name}");

    /// <summary>
    /// For work that has a session already. It is busy until the last row, so do not wait for a client.
    /// </summary>
    public async IAsyncEnumerable<T> ReadAsync(Session session, ListScope scope, ListQuery<T> query)
    {
        var where = await WhereClause<T>.BuildAsync(session, this, scope, query.Filters);
        await foreach (var row in SelectAsync(session, where, query))
        {
            yield return row;
        }
    }

    public Task<List<T>> ReadAllAsync(Session session, ListScope scope) =>
        ReadAsync(session, scope, new ListQuery<T>()).ToListAsync().AsTask();

    public Task<T?> FindAsync(Session session, ListScope scope) =>
        ReadAsync(session, scope, new ListQuery<T> { Limit = 1 }).FirstOrDefaultAsync().AsTask();

    public async Task<ListPage<T>> ReadPageAsync(Session session, ListScope scope, ListQuery<T> query)
    {
        var where = await WhereClause<T>.BuildAsync(session, this, scope, query.Filters);
        var rows = await SelectAsync(session, where, query).ToListAsync();
        var isLastPage = rows.Count < query.Limit && (rows.Count > 0 || query.Offset == 0);
        var total = isLastPage
            ? query.Offset + rows.Count
            : await session.FindAsync<long>($"SELECT COUNT(*) FROM {From} WHERE {where.Sql}", where.Parameters);
        return new ListPage<T>(total, rows);
    }

    /// <summary>
    /// The field as it is sorted and compared, which for text would otherwise follow PostgreSQL's locale.
    /// </summary>
    public string Comparable(Session session, RecordField field) =>
        $"({ColumnOf(field).Expression}){(field.Type is FieldType.Text or FieldType.Json ? session.ByCodePoint : "")}";

    private static object? ReadValue(DbDataReader reader, int column, RecordField field) => field.Type switch
    {
        _ when reader.IsDBNull(column) => field.IsNullable || !field.ValueType.IsValueType
            ? null
            : throw new InvalidOperationException($"{typeof(T).Name}.{field.MemberName} is null, and is not nullable."),
        FieldType.Integer or FieldType.Real =>
            Convert.ChangeType(reader.GetValue(column), field.ValueType, CultureInfo.InvariantCulture),
        FieldType.Boolean => reader.GetBoolean(column),
        FieldType.Time => new Timestamp(reader.GetInt64(column)),
        FieldType.Json => JsonSerializer.Deserialize(reader.GetString(column), field.ValueType, Json.Options),
        _ => field.ValueType.IsEnum
            ? EnumNames.Parse(field.ValueType, reader.GetString(column))
            : reader.GetString(column),
    };

    private async IAsyncEnumerable<T> SelectAsync(Session session, WhereClause<T> where, ListQuery<T> query)
    {
        var fields = query.Fields;
        var sql = $"""
            SELECT {string.Join(", ", fields.Select(field => ColumnOf(field).Expression))}
            FROM {From}
            WHERE {where.Sql}
            ORDER BY {string.Join(", ", query.Order.Select(order => Term(session, order)).Append(DefaultOrder))}
            LIMIT {query.Limit} OFFSET {query.Offset}
            """;
        var shape = RecordShape.Of(typeof(T));
        var values = new object?[shape.Fields.Count];
        await using var reader = await session.OpenReaderAsync(sql, where.Parameters);
        while (await reader.ReadAsync())
        {
            for (var column = 0; column < fields.Count; column++)
            {
                values[fields[column].Position] = ReadValue(reader, column, fields[column]);
            }

            yield return (T)shape.Create(values);
        }
    }

    private string Term(Session session, FieldOrder order)
    {
        // PostgreSQL cannot read an index backwards with nulls last, so that is asked only of what can be null.
        var nulls = order.Field is { IsNullable: false, ValueType.IsValueType: true } ? "" : " NULLS LAST";
        return $"{Comparable(session, order.Field)} {(order.IsDescending ? "DESC" : "ASC")}{nulls}";
    }
}
