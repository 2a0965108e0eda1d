using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Logherd.Contracts;

/// <summary>Turns JSON as people send it into UTF-8 in which every string can be read and stored.</summary>
internal static class JsonText
{
    private const int EscapeLength = 6;
    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Returns a copy, since the original may have to be kept or verified as it arrived.</summary>
    public static byte[] Normalize(ReadOnlySpan<byte> json)
    {
        var utf8 = json switch
        {
            [0xEF, 0xBB, 0xBF, .. var rest] => FromUtf8OrLegacy(rest),
            [0xFF, 0xFE, 0, 0, .. var rest] => Transcode(Encoding.UTF32, rest),
            [0xFF, 0xFE, .. var rest] => Transcode(Encoding.Unicode, rest),
            [0xFE, 0xFF, .. var rest] => Transcode(Encoding.BigEndianUnicode, rest),
            [not 0, 0, ..] => Transcode(Encoding.Unicode, json),
            [0, not 0, ..] => Transcode(Encoding.BigEndianUnicode, json),
            _ => FromUtf8OrLegacy(json),
        };
        ReplaceUnstorableEscapes(utf8);
        return utf8;
    }

    /// <summary>Only the bytes that are not UTF-8 are read as Windows-1252, so one stray byte spoils nothing.</summary>
    private static byte[] FromUtf8OrLegacy(ReadOnlySpan<byte> json)
    {
        if (Utf8.IsValid(json))
        {
            return json.ToArray();
        }

        var text = new char[json.Length];
        var length = 0;
        while (!json.IsEmpty)
        {
            Utf8.ToUtf16(json, text.AsSpan(length), out var read, out var written, replaceInvalidSequences: false);
            var stray = json[read..Math.Min(read + 1, json.Length)];
            length += written + Windows1252.GetChars(stray, text.AsSpan(length + written));
            json = json[(read + stray.Length)..];
        }

        return Encoding.UTF8.GetBytes(text, 0, length);
    }

    private static byte[] Transcode(Encoding encoding, ReadOnlySpan<byte> json) =>
        Encoding.UTF8.GetBytes(encoding.GetString(json));

    /// <summary>Overwrites each escaped NUL and each escaped half of a surrogate pair with U+FFFD.</summary>
    private static void ReplaceUnstorableEscapes(Span<byte> json)
    {
        int backslash;
        while ((backslash = json.IndexOf((byte)'\\')) >= 0)
        {
            json = json[backslash..];
            if (ReadEscape(json) is not { } character)
            {
                json = json[Math.Min(2, json.Length)..];
                continue;
            }

            var isPair = ReadEscape(json[EscapeLength..]) is { } low && char.IsSurrogatePair(character, low);
            if (!isPair && (character == '\0' || char.IsSurrogate(character)))
            {
                @"\ufffd"u8.CopyTo(json);
            }

            json = json[(isPair ? 2 * EscapeLength : EscapeLength)..];
        }
    }

    private static char? ReadEscape(ReadOnlySpan<byte> json)
    {
        if (json.Length < EscapeLength || !json.StartsWith(@"\u"u8))
        {
            return null;
        }

        var isHex = ushort.TryParse(json[2..EscapeLength], NumberStyles.AllowHexSpecifier, null, out var code);
        return isHex ? (char)code : null;
    }
}
