using Dapper;
using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <summary>The WHERE clause of a list. Whatever a user gave goes in as a parameter.</summary>
internal sealed class WhereClause<T>
    where T : class
{
    private readonly Session _session;
    private readonly ListDefinition<T> _list;
    private int _parameterCount;

    private WhereClause(Session session, ListDefinition<T> list, object? parameters)
    {
        _session = session;
        _list = list;
        Parameters = new DynamicParameters(parameters);
    }

    public string Sql { get; private set; } = "";

    public DynamicParameters Parameters { get; }

    public static async Task<WhereClause<T>> BuildAsync(
        Session session, ListDefinition<T> list, ListScope scope, IReadOnlyList<FieldFilter> filters)
    {
        var clause = new WhereClause<T>(session, list, scope.Parameters);
        List<string?> conditions = [list.Condition, scope.Condition];
        foreach (var filter in filters)
        {
            conditions.Add(clause.LookupFor(filter) is { } lookup
                ? await clause.LookUpAsync(lookup, scope.ProjectId, filter)
                : clause.Compare(filter));
        }

        if (list.ProjectColumn is { } column)
        {
            // The + 0 keeps the planner from walking the whole project when a narrower index can serve.
            var isNarrow = scope.Condition is not null
                || filters.Any(filter => filter.Operator == FilterOperator.Eq && clause.LookupFor(filter) is not null);
            conditions.Add($"{column}{(isNarrow ? " + 0" : "")} = {clause.Add(scope.ProjectId)}");
        }

        var parts = conditions.OfType<string>().Select(condition => $"({condition})");
        clause.Sql = string.Join(" AND ", parts.DefaultIfEmpty("TRUE"));
        return clause;
    }

    private static string SignOf(FilterOperator operation) => operation switch
    {
        FilterOperator.Eq => "=",
        FilterOperator.Ne => "<>",
        FilterOperator.Lt => "<",
        FilterOperator.Le => "<=",
        FilterOperator.Gt => ">",
        _ => ">=",
    };

    private FieldLookup? LookupFor(FieldFilter filter) =>
        filter.Operator is FilterOperator.Eq or FilterOperator.Ne && !filter.Values.Contains("")
            ? _list.ColumnOf(filter.Field).Lookup
            : null;

    private async Task<string> LookUpAsync(FieldLookup lookup, long projectId, FieldFilter filter)
    {
        var ids = await lookup.FindIdsAsync(_session, projectId, [.. filter.Values.Cast<string>()]);
        var isAmong = _session.In(lookup.IdColumn, Add(_session.List(ids)));
        return filter.Operator == FilterOperator.Eq ? isAmong : $"{lookup.IdColumn} IS NULL OR NOT ({isAmong})";
    }

    private string Compare(FieldFilter filter) => string.Join(
        filter.NeedsEveryValue ? " AND " : " OR ",
        filter.Values.Select(value => $"({Compare(filter.Field, filter.Operator, value)})"));

    private string Compare(RecordField field, FilterOperator operation, object value)
    {
        var sql = _list.ColumnOf(field).Expression;
        return (operation, value) switch
        {
            (FilterOperator.Contains, _) => _session.Contains(sql, Add(value)),
            (FilterOperator.Eq or FilterOperator.Ne, "") => $"COALESCE({sql}, '') {SignOf(operation)} ''",
            (FilterOperator.Eq, _) => $"({sql}) = {Add(value)}",
            (FilterOperator.Ne, _) => $"({sql}) IS NULL OR ({sql}) <> {Add(value)}",
            _ => $"{_list.Comparable(_session, field)} {SignOf(operation)} {Add(value)}",
        };
    }

    private string Add(object value)
    {
        var name = $"filter{_parameterCount++}";
        Parameters.Add(name, value);
        return "@" + name;
    }
}
