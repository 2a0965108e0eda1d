namespace Logherd.Http.Records;

/// <summary>Reads a field of a request whose spelling or rules go beyond those of its type.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal abstract class ReadsAttribute : Attribute
{
    /// <summary>Gives the field's value or null, or throws <see cref="JsonInput.Invalid"/>.</summary>
    public abstract object? Read(JsonInput field);
}
