using System.Globalization;
using Logherd.Http.Records;
using Microsoft.Extensions.Primitives;

namespace Logherd.Http.Lists;

/// <summary>
/// A filter. Several values mean any of them; for <c>ne</c>, none of them; for a comparison, all of them.
/// </summary>
internal sealed record ListFilter(ListField Field, string Operator, IReadOnlyList<object> Values);

internal sealed record ListOrder(ListField Field, bool IsDescending);

/// <summary>The grammar that all lists share, which is that of Buildbot's REST API.</summary>
internal sealed record ListQuery(
    IReadOnlyList<ListField> Fields,
    IReadOnlyList<ListFilter> Filters,
    IReadOnlyList<ListOrder> Order,
    long Limit,
    long Offset)
{
    public const int DefaultLimit = 100;
    public const int MaxLimit = 10_000;

    public static readonly string[] Operators = ["eq", "ne", "lt", "le", "gt", "ge", "contains"];

    private const int MaxValues = 500;
    private static readonly string[] Keywords = ["field", "order", "limit", "offset"];

    public static ListQuery All(ListDefinition list) => new(list.Fields, [], [], DefaultLimit, 0);

    public static ListQuery Parse(ListDefinition list, IQueryCollection query, bool isExport = false)
    {
        if (query.Sum(parameter => parameter.Value.Count) > MaxValues)
        {
            throw ProblemException.BadRequest($"A query may have at most {MaxValues} values.");
        }

        var fields = Names(query["field"]).Distinct().Select(name => FindField(list, name, "field")).ToList();
        var filters = query
            .Where(parameter => !Keywords.Contains(parameter.Key))
            .Select(parameter => ParseFilter(list, parameter.Key, parameter.Value));
        var order = Names(query["order"])
            .Select(name => new ListOrder(FindField(list, name.TrimStart('-'), "order"), name.StartsWith('-')))
            .DistinctBy(term => term.Field.Name);
        return new ListQuery(
            fields.Count > 0 ? fields : list.Fields,
            [.. filters],
            [.. order],
            isExport
                ? query.Whole("limit", 0, long.MaxValue) ?? long.MaxValue
                : query.Whole("limit", 0, MaxLimit) ?? DefaultLimit,
            query.Whole("offset", 0, long.MaxValue) ?? 0);
    }

    private static IEnumerable<string> Names(StringValues values) =>
        values.SelectMany(
            value => (value ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));

    private static ListFilter ParseFilter(ListDefinition list, string parameter, StringValues values)
    {
        var parts = parameter.Split("__", 2);
        var field = FindField(list, parts[0], parameter);
        var operation = parts.ElementAtOrDefault(1) ?? "eq";
        if (!Operators.Contains(operation))
        {
            throw new InvalidFieldException(
                parameter, $"has the unknown operator '{operation}'; the operators are {string.Join(", ", Operators)}");
        }

        if (operation == "contains" && field.Type is not (FieldType.Text or FieldType.Json))
        {
            throw new InvalidFieldException(parameter, "uses contains, which is only for text");
        }

        return new ListFilter(field, operation, [.. values.Select(value => ParseValue(field, parameter, value ?? ""))]);
    }

    private static object ParseValue(ListField field, string parameter, string text) => field.Type switch
    {
        FieldType.Integer => long.TryParse(text, CultureInfo.InvariantCulture, out var whole)
            ? whole
            : throw new InvalidFieldException(parameter, "must be a whole number"),
        FieldType.Real => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var real)
            && double.IsFinite(real)
            ? real
            : throw new InvalidFieldException(parameter, "must be a number"),
        FieldType.Boolean => QueryInput.ParseFlag(parameter, text),
        FieldType.Time => QueryInput.ParseTime(parameter, text),
        _ => StoredText.Clean(text),
    };

    private static ListField FindField(ListDefinition list, string name, string parameter)
    {
        var fields = string.Join(", ", list.Fields.Select(field => field.Name));
        var problem = parameter == name ? "is not a field" : $"names '{name}', which is not a field";
        var keywords = string.Join(", ", Keywords);
        return list.Find(name) ?? throw new InvalidFieldException(
            parameter,
            $"{problem} of {list.Plural}; the fields are {fields}, and the other parameters {keywords}");
    }
}
