using System.Globalization;
using System.Text;

namespace Logherd.Formats.Reports.Xml;

/// <summary>Resolves XML's five named entities and its character references. Any other stays as text.</summary>
internal static class XmlReferences
{
    private const int MaxNameChars = 10;

    public static string Resolve(string text)
    {
        var index = text.IndexOf('&');
        if (index < 0)
        {
            return text;
        }

        var resolved = new StringBuilder(text.Length);
        var rest = text.AsSpan();
        do
        {
            resolved.Append(rest[..index]);
            rest = rest[(index + 1)..];
            var length = rest[..Math.Min(rest.Length, MaxNameChars + 1)].IndexOf(';');
            if (length > 0 && TryAppend(resolved, rest[..length]))
            {
                rest = rest[(length + 1)..];
            }
            else
            {
                resolved.Append('&');
            }
        }
        while ((index = rest.IndexOf('&')) >= 0);

        return resolved.Append(rest).ToString();
    }

    private static bool TryAppend(StringBuilder text, ReadOnlySpan<char> name)
    {
        var code = name switch
        {
            "lt" => '<',
            "gt" => '>',
            "amp" => '&',
            "quot" => '"',
            "apos" => '\'',
            ['#', 'x' or 'X', .. var digits] => Number(digits, NumberStyles.AllowHexSpecifier),
            ['#', .. var digits] => Number(digits, NumberStyles.None),
            _ => -1,
        };
        if (code is < 0 or > 0x10FFFF)
        {
            return false;
        }

        // Some writers give each half of a surrogate pair a reference of its own, so halves are let through here.
        _ = code <= char.MaxValue ? text.Append((char)code) : text.Append(char.ConvertFromUtf32(code));
        return true;
    }

    private static int Number(ReadOnlySpan<char> digits, NumberStyles style) =>
        int.TryParse(digits, style, CultureInfo.InvariantCulture, out var number) ? number : -1;
}
