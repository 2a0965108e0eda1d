using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Logherd.Formats.Input;

namespace Logherd.Formats.Json;

/// <summary>Reads the JSON strings on which <c>GetString</c> throws: half a surrogate pair, or not UTF-8.</summary>
internal static class JsonStrings
{
    /// <summary>The string or property name that a reader over one span stands on.</summary>
    public static string GetText(this in Utf8JsonReader reader, ParsedLog? log) => Decode(reader.ValueSpan, log);

    /// <summary>Decodes what stands between the quotes of a well-formed string. Half a pair becomes U+FFFD.</summary>
    public static string Decode(ReadOnlySpan<byte> escaped, ParsedLog? log)
    {
        if (!escaped.Contains((byte)'\\'))
        {
            return KeptText.Decode(escaped, log);
        }

        var buffer = ArrayPool<byte>.Shared.Rent(escaped.Length);
        var text = KeptText.Decode(buffer.AsSpan(0, Unescape(escaped, buffer)), log);
        ArrayPool<byte>.Shared.Return(buffer);
        return text;
    }

    private static int Unescape(ReadOnlySpan<byte> escaped, Span<byte> output)
    {
        var written = 0;
        int backslash;
        while ((backslash = escaped.IndexOf((byte)'\\')) >= 0)
        {
            escaped[..backslash].CopyTo(output[written..]);
            written += backslash;
            escaped = escaped[backslash..];
            written += TakeEscape(ref escaped).EncodeToUtf8(output[written..]);
        }

        escaped.CopyTo(output[written..]);
        return written + escaped.Length;
    }

    private static Rune TakeEscape(ref ReadOnlySpan<byte> escaped)
    {
        var letter = (char)escaped[1];
        if (letter != 'u')
        {
            escaped = escaped[2..];
            var control = "bfnrt".IndexOf(letter);
            return new Rune(control < 0 ? letter : "\b\f\n\r\t"[control]);
        }

        var unit = CodeUnit(escaped);
        escaped = escaped[6..];
        if (escaped.StartsWith("\\u"u8) && Rune.TryCreate(unit, CodeUnit(escaped), out var pair))
        {
            escaped = escaped[6..];
            return pair;
        }

        return Rune.TryCreate(unit, out var single) ? single : Rune.ReplacementChar;
    }

    private static char CodeUnit(ReadOnlySpan<byte> escape) =>
        (char)ushort.Parse(escape[2..6], NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
}
