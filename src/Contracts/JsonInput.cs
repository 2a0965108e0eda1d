using System.Globalization;
using System.Text.Json;

namespace Logherd.Contracts;

/// <summary>
/// A value in JSON that somebody sent. It knows its own path, so a refusal names the field. Null, an empty string and
/// an absent field all count as missing, and numbers may come as text, because real clients send all of these.
/// </summary>
internal readonly record struct JsonInput(JsonElement Element, string Path)
{
    public bool IsMissing =>
        Element.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null || (IsText && Element.ValueEquals(""));

    public bool IsText => Element.ValueKind == JsonValueKind.String;

    public bool IsObject => Element.ValueKind == JsonValueKind.Object;

    public bool IsArray => Element.ValueKind == JsonValueKind.Array;

    public JsonInput this[string name]
    {
        get
        {
            var value = default(JsonElement);
            if (!IsMissing)
            {
                RequireObject().Element.TryGetProperty(name, out value);
            }

            return new JsonInput(value, PathTo(name));
        }
    }

    public static JsonInput Parse(ReadOnlySpan<byte> json, string what = "The body")
    {
        try
        {
            return new JsonInput(JsonElement.Parse(JsonText.Normalize(json)), "");
        }
        catch (JsonException fault)
        {
            var cause = json.IsEmpty ? "it is empty." : Describe(fault);
            throw ProblemException.BadRequest($"{what} is not valid JSON: {cause}");
        }
    }

    /// <summary>Whether the field is there at all, since a change can clear a field by giving null.</summary>
    public bool Has(string name) => this[name].Element.ValueKind != JsonValueKind.Undefined;

    /// <summary>The value, or for a string the JSON that it holds.</summary>
    public JsonInput Unwrapped() => IsText && !IsMissing
        ? Parse(System.Text.Encoding.UTF8.GetBytes(RequiredText()), $"'{Path}'") with { Path = Path }
        : this;

    public JsonInput RequireObject() => IsObject ? this : throw Invalid("must be an object");

    public string? Text(int maxLength = int.MaxValue)
    {
        if (IsMissing)
        {
            return null;
        }

        if (!IsText && Element.ValueKind != JsonValueKind.Number)
        {
            throw Invalid("must be text");
        }

        var text = Element.ToString();
        return text.Length <= maxLength ? text : throw Invalid($"must have at most {maxLength} characters");
    }

    public string RequiredText(int maxLength = int.MaxValue) =>
        Text(maxLength) is { } text && !string.IsNullOrWhiteSpace(text) ? text : throw Invalid("is required");

    public long? Integer()
    {
        if (IsMissing)
        {
            return null;
        }

        var isWhole = long.TryParse(
            Element.ToString(),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var number);
        return isWhole ? number : throw Invalid("must be a whole number");
    }

    public bool? Boolean()
    {
        if (IsMissing)
        {
            return null;
        }

        return bool.TryParse(Element.ToString(), out var flag) ? flag : throw Invalid("must be true or false");
    }

    /// <summary>RFC 3339 or Unix seconds, as a <see cref="StoredTime"/>.</summary>
    public long? Time() =>
        IsMissing ? null : StoredTime.Parse(Element.ToString()) ?? throw Invalid(StoredTime.Rule);

    public IEnumerable<JsonInput> Items()
    {
        if (IsMissing)
        {
            return [];
        }

        var path = Path;
        return IsArray
            ? Element.EnumerateArray().Select((item, index) => new JsonInput(item, $"{path}[{index}]"))
            : throw Invalid("must be an array");
    }

    public IEnumerable<(string Name, JsonInput Value)> Fields()
    {
        if (IsMissing)
        {
            return [];
        }

        var parent = RequireObject();
        return Element.EnumerateObject()
            .Select(field => (field.Name, new JsonInput(field.Value, parent.PathTo(field.Name))));
    }

    /// <summary>Refuses a misspelt field, where passing over it could leave something open or unset.</summary>
    public void AllowOnly(params string[] names)
    {
        foreach (var (name, value) in RequireObject().Fields())
        {
            if (!names.Contains(name))
            {
                throw value.Invalid($"is not a known field; the fields are {string.Join(", ", names)}");
            }
        }
    }

    public InvalidFieldException Invalid(string problem) => new(Path == "" ? "body" : Path, problem);

    /// <summary>The framework's message counts lines from 0 and ends in advice for programmers.</summary>
    public static string Describe(JsonException fault)
    {
        var firstSentence = fault.Message.Split(" LineNumber:")[0].Split(". ")[0].TrimEnd('.');
        return $"{firstSentence} (line {fault.LineNumber + 1}, byte {fault.BytePositionInLine + 1}).";
    }

    private string PathTo(string name) => Path == "" ? name : $"{Path}.{name}";
}
