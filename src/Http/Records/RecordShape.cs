using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json.Serialization;

namespace Logherd.Http.Records;

/// <summary>
/// The fields of a positional record. Lists, requests and the OpenAPI document all take them from here, so a field is
/// declared once.
/// </summary>
internal sealed class RecordShape
{
    private static readonly ConcurrentDictionary<Type, RecordShape> Known = new();

    private readonly ConstructorInvoker _constructor;

    private RecordShape(Type type)
    {
        var constructor = type.GetConstructors().Single();
        _constructor = ConstructorInvoker.Create(constructor);
        Fields = [.. constructor.GetParameters().Select(parameter => new RecordField(parameter))];
        VisibleFields = [.. Fields.Where(field => !field.IsHidden)];
        UnknownFields = type.GetCustomAttribute<JsonUnmappedMemberHandlingAttribute>()?.UnmappedMemberHandling;
    }

    public IReadOnlyList<RecordField> Fields { get; }

    public IReadOnlyList<RecordField> VisibleFields { get; }

    /// <summary>What the record says is to be done with fields that it does not have, if it says.</summary>
    public JsonUnmappedMemberHandling? UnknownFields { get; }

    public static RecordShape Of(Type type) => Known.GetOrAdd(type, static type => new RecordShape(type));

    public static string[] NamesOf<T>() => [.. Of(typeof(T)).VisibleFields.Select(field => field.Name)];

    /// <param name="values">One for each field. Null gives a value type its default.</param>
    public object Create(Span<object?> values) => _constructor.Invoke(values);
}
