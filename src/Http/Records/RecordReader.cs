using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Logherd.Http.Records;

/// <summary>
/// Reads a request into a record, from JSON, a query string or a form. Values are as lenient as in
/// <see cref="JsonInput"/>, each field's <see cref="ValidationAttribute"/>s are applied, and a refusal names the field.
/// </summary>
internal static class RecordReader
{
    /// <summary>An unknown field is refused, unless the record is marked to skip such fields.</summary>
    public static T Read<T>(this JsonInput body) => (T)ReadRecord(typeof(T), body);

    /// <summary>Other parameters are left alone, unless the record is marked to disallow them.</summary>
    public static T Read<T>(this IQueryCollection parameters, int maxLength = QueryInput.MaxLength)
    {
        var shape = RecordShape.Of(typeof(T));
        if (shape.UnknownFields == JsonUnmappedMemberHandling.Disallow)
        {
            parameters.AllowOnly([.. shape.VisibleFields.Select(field => field.Name)]);
        }

        var given = shape.VisibleFields
            .Where(field => parameters.ContainsKey(field.Name))
            .ToDictionary(field => field.Name, field => ToJsonValue(parameters, field, maxLength));
        return new JsonInput(JsonSerializer.SerializeToElement(given), Path: "").Read<T>();
    }

    private static object? ToJsonValue(IQueryCollection parameters, RecordField field, int maxLength)
    {
        if (field.Attributes<VerbatimAttribute>().Any())
        {
            return parameters[field.Name] is [var only] ? only : null;
        }

        if (FieldTypes.ItemTypeOf(field.ValueType) is not null && !field.IsPatch)
        {
            return parameters[field.Name].Select(value => StoredText.Clean(value?.Trim())).Where(text => text != "");
        }

        var text = parameters.Text(field.Name, field.Attributes<MaxLengthAttribute>().Any() ? int.MaxValue : maxLength);
        return (text, field.Type, field.Attributes<RangeAttribute>().FirstOrDefault()) switch
        {
            (null, _, _) => null,
            (_, FieldType.Boolean, _) => QueryInput.ParseFlag(field.Name, text),
            (_, FieldType.Integer, { } range) =>
                parameters.Whole(field.Name, ToLong(range.Minimum), ToLong(range.Maximum)),
            _ => text,
        };
    }

    private static object ReadRecord(Type type, JsonInput input)
    {
        var shape = RecordShape.Of(type);
        input.RequireObject();
        if (shape.UnknownFields != JsonUnmappedMemberHandling.Skip)
        {
            input.AllowOnly([.. shape.VisibleFields.Select(field => field.Name)]);
        }

        return shape.Create([.. shape.Fields.Select(field => ReadField(field, input))]);
    }

    private static object? ReadField(RecordField field, JsonInput parent)
    {
        if (field.IsHidden || (field.IsPatch && !parent.Has(field.Name)))
        {
            return field.DefaultValue;
        }

        var input = parent[field.Name];
        var value = field.Attributes<ReadsAttribute>().FirstOrDefault() is { } reader
            ? reader.Read(input)
            : ReadValue(field.ValueType, input);
        value ??= field.DefaultValue;
        var isBlank = value is string text && string.IsNullOrWhiteSpace(text)
            && !field.Attributes<VerbatimAttribute>().Any();
        if (!field.IsNullable && (value is null || isBlank))
        {
            throw input.Invalid("is required");
        }

        if (value is not null && field.Attributes<ValidationAttribute>().FirstOrDefault(IsBroken) is { } broken)
        {
            throw input.Invalid(
                broken.ErrorMessage is { } own && broken is not AllowedValuesAttribute ? own : Explain(broken, field));
        }

        return field.ToArgument(value);

        bool IsBroken(ValidationAttribute rule) => !rule.IsValid(value);
    }

    private static object? ReadValue(Type type, JsonInput input) => FieldTypes.Of(type) switch
    {
        _ when type == typeof(JsonInput) => input,
        _ when input.IsMissing => null,
        FieldType.Text => type.IsEnum ? ReadEnum(type, input) : input.Text(),
        FieldType.Integer => ReadInteger(type, input),
        FieldType.Real => ReadReal(input),
        FieldType.Boolean => input.Boolean(),
        FieldType.Time => new Timestamp(input.Time()!.Value),
        _ => FieldTypes.ItemTypeOf(type) is { } itemType ? ReadItems(type, itemType, input) : ReadRecord(type, input),
    };

    private static Enum ReadEnum(Type type, JsonInput input) =>
        EnumNames.Parse(type, input.RequiredText())
        ?? throw input.Invalid($"must be one of {string.Join(", ", EnumNames.All(type))}");

    private static object ReadInteger(Type type, JsonInput input) => input.Integer()!.Value switch
    {
        var number when type == typeof(long) => number,
        var number and >= int.MinValue and <= int.MaxValue => (object)(int)number,
        _ => throw input.Invalid("is too large"),
    };

    private static double ReadReal(JsonInput input) =>
        double.TryParse(input.Element.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var real)
        && double.IsFinite(real)
            ? real
            : throw input.Invalid("must be a number");

    private static IList ReadItems(Type type, Type itemType, JsonInput input)
    {
        var items = input.Items()
            .Select(item => ReadValue(itemType, item) ?? throw item.Invalid("is required")).ToArray();
        var array = Array.CreateInstance(itemType, items.Length);
        Array.Copy(items, array, items.Length);
        return type.IsInstanceOfType(array) ? array : (IList)Activator.CreateInstance(type, [array])!;
    }

    /// <summary>The attributes' own messages are written for forms, and name the field as the code spells it.</summary>
    private static string Explain(ValidationAttribute rule, RecordField field) => rule switch
    {
        MaxLengthAttribute max =>
            $"must have at most {max.Length} {(field.Type == FieldType.Text ? "characters" : "items")}",
        MinLengthAttribute min =>
            $"must have at least {min.Length} {(field.Type == FieldType.Text ? "characters" : "items")}",
        RangeAttribute range when ToLong(range.Maximum) == long.MaxValue =>
            QueryInput.WholeRule(ToLong(range.Minimum), ToLong(range.Maximum)),
        RangeAttribute range => $"must be from {range.Minimum} to {range.Maximum}",
        AllowedValuesAttribute allowed => $"must be one of {string.Join(", ", allowed.Values)}",
        _ => "is not valid",
    };

    /// <summary>A range whose ends do not fit an int holds them as doubles.</summary>
    private static long ToLong(object end) =>
        long.CreateSaturating(Convert.ToDouble(end, CultureInfo.InvariantCulture));
}
