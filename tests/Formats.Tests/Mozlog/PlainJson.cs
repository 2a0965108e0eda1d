using System.Text.Json;
using System.Text.RegularExpressions;

namespace Logherd.Formats.Tests.Mozlog;

/// <summary>JSON as Python reads it, in the obvious way, to hold the product's own scanner against.</summary>
internal static partial class PlainJson
{
    public static JsonElement? Parse(string text)
    {
        // An empty list stands in: unlike a number or a word, it cannot join its neighbours to make valid JSON.
        var strict = StringOrNonFinite().Replace(text, match => match.Value[0] == '"' ? match.Value : "[]");
        try
        {
            return JsonElement.Parse(strict);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public static JsonElement? Field(this JsonElement json, string name) =>
        json.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    /// <summary>A field as the product keeps it: a list joined by spaces; no NUL and no half of a pair.</summary>
    public static string? Text(this JsonElement json, string name) =>
        json.Field(name) is { } value ? Text(value) : null;

    public static string Text(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.String)
        {
            var isList = value.ValueKind == JsonValueKind.Array;
            return isList ? string.Join(' ', value.EnumerateArray().Select(Text)) : value.GetRawText();
        }

        var runes = Regex.Unescape(value.GetRawText()[1..^1]).EnumerateRunes();
        return string.Concat(runes).Replace('\0', '\uFFFD');
    }

    [GeneratedRegex("""
        "(?:[^"\\]|\\.)*"|NaN|-?Infinity
        """)]
    private static partial Regex StringOrNonFinite();
}
