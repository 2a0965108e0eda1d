using System.ComponentModel;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Logherd.Http.Records;

/// <summary>A field of a positional record that users send or see, as its declaration describes it.</summary>
internal sealed class RecordField
{
    private readonly ParameterInfo _parameter;
    private readonly PropertyInfo _property;

    public RecordField(ParameterInfo parameter)
    {
        _parameter = parameter;
        _property = parameter.Member.DeclaringType!.GetProperty(parameter.Name!)!;
        Name = JsonNamingPolicy.SnakeCaseLower.ConvertName(parameter.Name!);
        IsHidden = _property.IsDefined(typeof(JsonIgnoreAttribute));

        var declared = new NullabilityInfoContext().Create(parameter);
        IsPatch = declared.Type.IsGenericType && declared.Type.GetGenericTypeDefinition() == typeof(Patch<>);
        var value = IsPatch ? declared.GenericTypeArguments[0] : declared;
        IsNullable = value.ReadState != NullabilityState.NotNull;
        ValueType = Nullable.GetUnderlyingType(value.Type) ?? value.Type;
        Type = FieldTypes.Of(ValueType);
    }

    /// <summary>What users call it.</summary>
    public string Name { get; }

    /// <summary>What the code calls it.</summary>
    public string MemberName => _property.Name;

    public int Position => _parameter.Position;

    /// <summary>Its type, without any <see cref="Nullable{T}"/> or <see cref="Patch{T}"/> around it.</summary>
    public Type ValueType { get; }

    public FieldType Type { get; }

    public bool IsNullable { get; }

    public bool IsPatch { get; }

    /// <summary>Marked <c>[property: JsonIgnore]</c>: the code reads it, and users never see it.</summary>
    public bool IsHidden { get; }

    /// <summary>Whether a request is refused without it.</summary>
    public bool IsRequired => !IsNullable && !IsPatch && !_parameter.HasDefaultValue;

    public object? DefaultValue => _parameter.HasDefaultValue ? _parameter.DefaultValue : null;

    public string? Description => Attributes<DescriptionAttribute>().FirstOrDefault()?.Description;

    public IEnumerable<T> Attributes<T>()
        where T : Attribute => _parameter.GetCustomAttributes<T>();

    public object? ValueIn(object record) => _property.GetValue(record);

    /// <summary>What the record's constructor takes for a value that was given.</summary>
    public object? ToArgument(object? value) =>
        IsPatch ? _parameter.ParameterType.GetConstructors()[0].Invoke([value]) : value;
}
