using System.Data.Common;
using System.Globalization;
using System.Text.Json;

namespace Logherd.Features.Treeherder;

/// <summary>A field of one of Treeherder's replies, which can also be filtered on.</summary>
internal sealed record TreeherderField(string Name, string Sql, FieldType Type = FieldType.Text)
{
    /// <summary>
    /// Turns the text that the SQL gives into the value, where SQL cannot compute that, as for a hash.
    /// </summary>
    public Func<string, object?>? Derive { get; init; }

    /// <summary>It is a filter, and no part of the reply.</summary>
    public bool IsHidden { get; init; }

    /// <summary>
    /// Stands in for the list's condition when this field must equal something, so that the planner takes this field's
    /// index and does not walk the whole project. A <c>+ 0</c> hides a column from its own index.
    /// </summary>
    public string? NarrowCondition { get; init; }

    public static TreeherderField Integer(string name, string sql) => new(name, sql, FieldType.Integer);

    /// <summary>Unix seconds, or 0 for a time that is not known.</summary>
    public static TreeherderField Seconds(string name, string column) => Integer(name, $"COALESCE({column}, 0) / 1000");

    public static string OrUnknown(string column) => $"COALESCE({column}, 'unknown')";

    /// <summary>The value as it is served or, if it is derived, the text that it is derived from.</summary>
    public object? Read(DbDataReader row, int column) => Type switch
    {
        _ when row.IsDBNull(column) => null,
        FieldType.Integer => Convert.ToInt64(row.GetValue(column), CultureInfo.InvariantCulture),
        FieldType.Time => StoredTime.Format(row.GetInt64(column)),
        FieldType.Json => JsonElement.Parse(row.GetString(column)),
        _ => row.GetString(column),
    };
}

/// <summary>One kind of row that Treeherder's routes serve.</summary>
/// <param name="Singular">What a refusal calls a row.</param>
/// <param name="From">What follows FROM.</param>
/// <param name="Condition">Which rows are those of the project <c>@projectId</c>.</param>
/// <param name="Order">What follows ORDER BY. It leaves no ties, so that pages do not overlap.</param>
/// <param name="Fields">In the order in which they are shown.</param>
internal sealed record TreeherderList(
    string Singular,
    string From,
    string Condition,
    string Order,
    IReadOnlyList<TreeherderField> Fields);
