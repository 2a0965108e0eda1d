namespace Logherd.Http.Records;

/// <summary>How a field is read, compared and described.</summary>
internal enum FieldType
{
    /// <summary>A string, or an enum by its name in snake_case.</summary>
    Text,
    Integer,
    Real,
    Boolean,
    Time,

    /// <summary>Anything nested. It is stored as JSON text, and filters see that text.</summary>
    Json,
}

internal static class FieldTypes
{
    public static FieldType Of(Type type) => Type.GetTypeCode(type) switch
    {
        _ when type.IsEnum => FieldType.Text,
        _ when type == typeof(Timestamp) => FieldType.Time,
        TypeCode.String => FieldType.Text,
        TypeCode.Int32 or TypeCode.Int64 => FieldType.Integer,
        TypeCode.Double => FieldType.Real,
        TypeCode.Boolean => FieldType.Boolean,
        _ => FieldType.Json,
    };

    /// <summary>The type of the items of an array or a list. Null for any other type.</summary>
    public static Type? ItemTypeOf(Type type) => type.IsArray
        ? type.GetElementType()
        : type.GenericTypeArguments is [var item] && type.IsAssignableFrom(typeof(List<>).MakeGenericType(item))
            ? item
            : null;
}
