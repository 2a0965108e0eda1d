using Dapper;
using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <summary>Builds a list's WHERE clause. Whatever a user gave goes in as a parameter.</summary>
internal sealed class ListConditions(Session session, ListDefinition list, ListScope scope)
{
    private static readonly Dictionary<string, string> Comparisons = new()
    {
        ["eq"] = "=",
        ["ne"] = "<>",
        ["lt"] = "<",
        ["le"] = "<=",
        ["gt"] = ">",
        ["ge"] = ">=",
    };

    private int _parameterCount;

    public DynamicParameters Parameters { get; } = new(scope.Parameters);

    /// <summary>
    /// The field as it is sorted and compared, which for text would otherwise follow PostgreSQL's locale.
    /// </summary>
    public static string Comparable(Session session, ListField field) =>
        field.Type is FieldType.Text or FieldType.Json ? $"({field.Sql}){session.ByCodePoint}" : $"({field.Sql})";

    public async Task<string> BuildAsync(IReadOnlyList<ListFilter> filters)
    {
        List<string?> conditions = [list.Condition, scope.Condition];
        foreach (var filter in filters)
        {
            conditions.Add(UsesLookup(filter) ? await LookUpAsync(filter) : Compare(filter));
        }

        if (list.ProjectColumn is { } column)
        {
            // The + 0 keeps the planner from walking the whole project when a narrower index can serve.
            var isNarrow = scope.Condition is not null
                || filters.Any(filter => UsesLookup(filter) && filter.Operator == "eq");
            conditions.Add($"{column}{(isNarrow ? " + 0" : "")} = {Add(scope.ProjectId)}");
        }

        var clauses = conditions.OfType<string>().Select(condition => $"({condition})");
        return string.Join(" AND ", clauses.DefaultIfEmpty("TRUE"));
    }

    private static bool UsesLookup(ListFilter filter) =>
        filter is { Field.Lookup: not null, Operator: "eq" or "ne" } && !filter.Values.Contains("");

    private async Task<string> LookUpAsync(ListFilter filter)
    {
        var lookup = filter.Field.Lookup!;
        var ids = await lookup.FindIdsAsync(session, scope.ProjectId, [.. filter.Values.Cast<string>()]);
        var isAmong = session.In(lookup.IdColumn, Add(session.List(ids)));
        return filter.Operator == "eq" ? isAmong : $"{lookup.IdColumn} IS NULL OR NOT ({isAmong})";
    }

    private string Compare(ListFilter filter)
    {
        var joiner = filter.Operator is "eq" or "contains" ? " OR " : " AND ";
        return string.Join(joiner, filter.Values.Select(value => $"({Compare(filter.Field, filter.Operator, value)})"));
    }

    private string Compare(ListField field, string operation, object value) => (operation, value) switch
    {
        ("contains", _) => session.Contains(field.Sql, Add(value)),

        // An empty value is the way to ask for a missing one.
        ("eq" or "ne", "") => $"COALESCE({field.Sql}, '') {Comparisons[operation]} ''",
        ("eq", _) => $"({field.Sql}) = {Add(value)}",
        ("ne", _) => $"({field.Sql}) IS NULL OR ({field.Sql}) <> {Add(value)}",
        _ => $"{Comparable(session, field)} {Comparisons[operation]} {Add(value)}",
    };

    private string Add(object value)
    {
        var name = $"filter{_parameterCount++}";
        Parameters.Add(name, value);
        return "@" + name;
    }
}
