using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <summary>A field of a list.</summary>
/// <param name="Name">What users call it.</param>
/// <param name="Sql">The expression that gives it.</param>
/// <param name="Type">How it is filtered and shown.</param>
internal sealed record ListField(string Name, string Sql, FieldType Type = FieldType.Text)
{
    /// <summary>A faster or wider way to test this field for equality.</summary>
    public FieldLookup? Lookup { get; init; }

    /// <summary>Worth saying of an indexed column: PostgreSQL cannot read an index backwards with nulls last.</summary>
    public bool IsNeverNull { get; init; }

    /// <summary>The primary key of a list's rows.</summary>
    public static ListField Id(string column) => new("id", column, FieldType.Integer) { IsNeverNull = true };

    public static ListField PushedAt(string column) => new("pushed_at", column, FieldType.Time) { IsNeverNull = true };
}

/// <summary>Turns the values that a user gave into ids, which an index can find.</summary>
/// <param name="IdColumn">The column that holds such ids.</param>
/// <param name="FindIdsAsync">Takes the session, the project's id and the values.</param>
internal sealed record FieldLookup(
    string IdColumn,
    Func<Session, long, IReadOnlyList<string>, Task<List<long>>> FindIdsAsync);

/// <summary>
/// One kind of list. <see cref="ListQuery"/> and <see cref="ListReader"/> do the rest, for every kind.
/// </summary>
/// <param name="Plural">The name of the array in the reply.</param>
/// <param name="From">What follows FROM.</param>
/// <param name="Fields">In the order in which they are shown.</param>
/// <param name="DefaultOrder">
/// What follows ORDER BY. It must leave no ties, since it also breaks those of a user's order.
/// </param>
internal sealed record ListDefinition(string Plural, string From, IReadOnlyList<ListField> Fields, string DefaultOrder)
{
    /// <summary>The column that holds a row's project, for a list that belongs to one.</summary>
    public string? ProjectColumn { get; init; }

    /// <summary>What every row of the list satisfies.</summary>
    public string? Condition { get; init; }

    public ListField? Find(string name) => Fields.FirstOrDefault(field => field.Name == name);
}

/// <summary>The part of a list that a route is about.</summary>
/// <param name="ProjectId">0 for a list that belongs to no project.</param>
/// <param name="Condition">It should narrow the list to a few rows, such as those of one job.</param>
/// <param name="Parameters">Those of the condition and of the list's FROM.</param>
internal sealed record ListScope(long ProjectId, string? Condition = null, object? Parameters = null)
{
    /// <summary>The rows of a project that have one id in a column.</summary>
    public static ListScope WithId(Project project, string column, long id) => new(project.Id, $"{column} = @id", new { id });
}

/// <param name="Total">The number of matches before paging.</param>
/// <param name="Rows">Each maps a field's name to its value, ready to be written as JSON.</param>
internal sealed record ListPage(long Total, List<Dictionary<string, object?>> Rows);
