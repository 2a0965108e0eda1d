using System.Buffers;
using System.Globalization;
using System.Text.Json;

namespace Logherd.Http.Lists;

/// <summary>Rows as RFC 4180 has them, in which no text can be taken for a formula.</summary>
internal static class Csv
{
    /// <summary>Without it, Excel reads the file in a legacy code page.</summary>
    public const string ByteOrderMark = "\uFEFF";

    // The full-width signs start a formula in East Asian editions.
    private static readonly SearchValues<char> FormulaStarts = SearchValues.Create("=+-@\uFF1D\uFF0B\uFF0D\uFF20");

    // Semicolons and tabs divide cells in some locales.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    public static string Line(IEnumerable<object?> values) => string.Join(',', values.Select(Cell)) + "\r\n";

    private static string Cell(object? value) => value switch
    {
        null => "",
        bool flag => flag ? "true" : "false",
        string text => Quote(Defuse(text)),
        JsonElement { ValueKind: JsonValueKind.String } json => Cell(json.GetString()),
        JsonElement json => Quote(json.GetRawText()),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static string Defuse(string text)
    {
        var mayBeFormula = text is ['\t' or '\r', ..]
            || (text.AsSpan().TrimStart() is [var first, ..] && FormulaStarts.Contains(first));
        return mayBeFormula ? "'" + text : text;
    }

    private static string Quote(string text) =>
        text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
}
