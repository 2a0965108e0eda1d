using System.Runtime.InteropServices;
using System.Text.Json;
using Logherd.Formats.Input;
using Logherd.Formats.Json;

namespace Logherd.Formats.Text;

/// <summary>
/// A value in performance data, with its path. One that is not as required throws a message that names it.
/// </summary>
internal readonly record struct JsonField(JsonElement Value, string Path)
{
    private const double MaxMagnitude = 1e12;

    public JsonField Required(string name) => Optional(name) ?? throw Fault($"has no \"{name}\"");

    public JsonField? Optional(string name)
    {
        JsonField? last = null;
        foreach (var (key, field) in Properties())
        {
            last = key == name ? field : last;
        }

        return last;
    }

    public IEnumerable<(string Name, JsonField Field)> Properties()
    {
        Expect(JsonValueKind.Object, "an object");
        var prefix = Path.Length == 0 ? "" : Path + ".";
        return Value.EnumerateObject().Select(property =>
        {
            var name = KeptText.Clean(JsonStrings.Decode(JsonMarshal.GetRawUtf8PropertyName(property), log: null));
            return (name, new JsonField(property.Value, prefix + name));
        });
    }

    public IEnumerable<JsonField> Items()
    {
        Expect(JsonValueKind.Array, "a list");
        var path = Path;
        return Value.EnumerateArray().Select((item, index) => new JsonField(item, $"{path}[{index}]"));
    }

    public string Text(int minLength = 0, int maxLength = Limits.NameChars)
    {
        Expect(JsonValueKind.String, "a string");
        var text = KeptText.Clean(JsonStrings.Decode(JsonMarshal.GetRawUtf8Value(Value)[1..^1], log: null));
        var length = text.EnumerateRunes().Count();
        return length >= minLength && length <= maxLength
            ? text
            : throw Fault($"must have {minLength} to {maxLength} characters");
    }

    public string OneOf(params string[] choices) =>
        Text() is var text && choices.Contains(text)
            ? text
            : throw Fault($"must be one of {string.Join(", ", choices)}");

    public string[] DistinctTexts(int maxCount, int minLength = 0, int maxLength = Limits.NameChars)
    {
        string[] texts = [.. Items().Select(item => item.Text(minLength, maxLength))];
        return texts.Length <= maxCount && texts.Distinct().Count() == texts.Length
            ? texts
            : throw Fault($"must hold at most {maxCount} strings, all different");
    }

    public double Number(double min = -MaxMagnitude, double max = MaxMagnitude)
    {
        Expect(JsonValueKind.Number, "a number");
        return Value.TryGetDouble(out var number) && number >= min && number <= max
            ? number
            : throw Fault($"must be from {min} to {max}");
    }

    public bool Boolean() =>
        Value.ValueKind is JsonValueKind.True or JsonValueKind.False
            ? Value.GetBoolean()
            : throw Fault("must be true or false");

    public InvalidDataException Fault(string complaint) => new($"{(Path.Length == 0 ? "it" : Path)} {complaint}.");

    private void Expect(JsonValueKind kind, string description)
    {
        if (Value.ValueKind != kind)
        {
            throw Fault($"must be {description}");
        }
    }
}
