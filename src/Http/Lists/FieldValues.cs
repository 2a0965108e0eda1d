using System.Text.Json;
using Logherd.Http.Records;

namespace Logherd.Http.Lists;

/// <summary>The values of a record's fields in the plain forms that filters, JSON and CSV work with.</summary>
internal static class FieldValues
{
    /// <summary>Text, a long, a double or a bool, as the database would hold it.</summary>
    public static object? ToComparable(object? value) => value switch
    {
        null or string or long or double or bool => value,
        int number => (long)number,
        Timestamp time => time.Milliseconds,
        Enum name => EnumNames.Of(name),
        _ => Json.Write(value),
    };

    /// <summary>Some fields of a row by name, ready to be written.</summary>
    public static Dictionary<string, object?> ToWire(object row, IReadOnlyList<RecordField> fields) =>
        fields.ToDictionary(field => field.Name, field => ToWire(field.ValueIn(row)));

    private static object? ToWire(object? value) => value switch
    {
        null or string or long or int or double or bool or JsonElement => value,
        Timestamp time => time.ToString(),
        Enum name => EnumNames.Of(name),
        _ => JsonSerializer.SerializeToElement(value, Json.Options),
    };
}
