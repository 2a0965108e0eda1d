using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <summary>
/// The expression that gives a field of a list's record. Without one, a field is the column of its own name in the
/// list's first table.
/// </summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal class SqlAttribute(string expression) : Attribute
{
    public string Expression => expression;

    /// <summary>A faster or wider way to test the field for equality.</summary>
    public virtual FieldLookup? Lookup => null;
}

/// <summary>Turns the values that a user gave into ids, which an index can find.</summary>
/// <param name="IdColumn">The column that holds such ids.</param>
/// <param name="FindIdsAsync">Takes the session, the project's id and the values.</param>
internal sealed record FieldLookup(
    string IdColumn,
    Func<Session, long, IReadOnlyList<string>, Task<List<long>>> FindIdsAsync);

/// <summary>
/// A field that the operation works out for each row after it is read. That is costly, so a long page or an export has
/// it only when it is asked for by name.
/// </summary>
internal sealed class DerivedAttribute() : SqlAttribute("NULL")
{
    public static bool IsOn(RecordField field) => field.Attributes<DerivedAttribute>().Any();
}
