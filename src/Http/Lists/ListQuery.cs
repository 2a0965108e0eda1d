using System.Globalization;
using Logherd.Http.Records;
using Microsoft.Extensions.Primitives;

namespace Logherd.Http.Lists;

internal enum FilterOperator
{
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Contains,
}

/// <param name="Field">What is tested.</param>
/// <param name="Operator">How.</param>
/// <param name="Values">As <see cref="FieldValues.ToComparable"/> gives them. Empty text stands for a missing
/// value.</param>
internal sealed record FieldFilter(RecordField Field, FilterOperator Operator, IReadOnlyList<object> Values)
{
    /// <summary>Several values mean any of them; for <c>ne</c>, none of them; for a comparison, all of them.</summary>
    public bool NeedsEveryValue => Operator is not (FilterOperator.Eq or FilterOperator.Contains);
}

internal sealed record FieldOrder(RecordField Field, bool IsDescending);

/// <summary>What is asked of a list. With nothing set, it is every row, whole, in the list's own order.</summary>
internal sealed record ListQuery<T>
{
    /// <summary>
    /// The fields to read. Some cost a query of their own, so the others may be left at their defaults.
    /// </summary>
    public IReadOnlyList<RecordField> Fields { get; init; } = RecordShape.Of(typeof(T)).Fields;

    public IReadOnlyList<FieldFilter> Filters { get; init; } = [];

    public IReadOnlyList<FieldOrder> Order { get; init; } = [];

    public long Limit { get; init; } = long.MaxValue;

    public long Offset { get; init; }
}

/// <summary>The grammar that all lists share, which is that of Buildbot's REST API.</summary>
/// <param name="plural">What a refusal calls the list.</param>
/// <param name="fields">Those that users see.</param>
internal sealed class ListGrammar(string plural, IReadOnlyList<RecordField> fields)
{
    public const int DefaultLimit = 100;
    public const int MaxLimit = 10_000;

    public static readonly string Operators = string.Join(", ", EnumNames.All(typeof(FilterOperator)));

    private const int MaxValues = 500;
    private static readonly string[] Keywords = ["field", "order", "limit", "offset"];

    public static ListQuery<T> Parse<T>(string plural, IQueryCollection query, bool isExport = false)
    {
        if (query.Sum(parameter => parameter.Value.Count) > MaxValues)
        {
            throw ProblemException.BadRequest($"A query may have at most {MaxValues} values.");
        }

        var grammar = new ListGrammar(plural, RecordShape.Of(typeof(T)).VisibleFields);
        var limit = isExport
            ? query.Whole("limit", 0, long.MaxValue) ?? long.MaxValue
            : query.Whole("limit", 0, MaxLimit) ?? DefaultLimit;
        return new ListQuery<T>
        {
            Fields = grammar.ParseFields(query["field"], isShort: !isExport && limit <= DefaultLimit),
            Filters = [.. query.ExceptBy(Keywords, parameter => parameter.Key).Select(grammar.ParseFilter)],
            Order = grammar.ParseOrder(query["order"]),
            Limit = limit,
            Offset = query.Whole("offset", 0, long.MaxValue) ?? 0,
        };
    }

    private static IEnumerable<string> Names(StringValues values) => values.SelectMany(
        value => (value ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries));

    private static object ParseValue(RecordField field, string parameter, string text) => field.Type switch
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

    private List<RecordField> ParseFields(StringValues values, bool isShort) =>
        Names(values).Distinct().Select(name => Find(name, "field")).ToList() is { Count: > 0 } chosen
            ? chosen
            : [.. fields.Where(field => isShort || !DerivedAttribute.IsOn(field))];

    private List<FieldOrder> ParseOrder(StringValues values) =>
    [
        .. Names(values)
            .Select(name => new FieldOrder(Find(name.TrimStart('-'), "order"), name.StartsWith('-')))
            .DistinctBy(order => order.Field),
    ];

    private FieldFilter ParseFilter(KeyValuePair<string, StringValues> given)
    {
        var (parameter, values) = given;
        var parts = parameter.Split("__", 2);
        var field = Find(parts[0], parameter);
        var name = parts.ElementAtOrDefault(1) ?? "eq";
        var operation = (FilterOperator?)EnumNames.Parse(typeof(FilterOperator), name)
            ?? throw new InvalidFieldException(
                parameter, $"has the unknown operator '{name}'; the operators are {Operators}");
        if (operation == FilterOperator.Contains && field.Type is not (FieldType.Text or FieldType.Json))
        {
            throw new InvalidFieldException(parameter, "uses contains, which is only for text");
        }

        return new FieldFilter(
            field, operation, [.. values.Select(value => ParseValue(field, parameter, value ?? ""))]);
    }

    private RecordField Find(string name, string parameter)
    {
        if (fields.FirstOrDefault(field => field.Name == name) is { } found)
        {
            return found;
        }

        var problem = parameter == name ? "is not a field" : $"names '{name}', which is not a field";
        var names = string.Join(", ", fields.Select(field => field.Name));
        throw new InvalidFieldException(
            parameter,
            $"{problem} of {plural}; the fields are {names}, and the other parameters {string.Join(", ", Keywords)}");
    }
}
