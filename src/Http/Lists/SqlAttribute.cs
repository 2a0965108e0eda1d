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
