using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;

namespace Logherd.Formats.Input;

/// <summary>
/// Makes text from a file safe to store. The same text always comes out the same, so identities hold.
/// </summary>
internal static class KeptText
{
    private const string Ellipsis = "…";
    private const int DigestBytes = 8;

    private static readonly Encoding Lenient = new Utf8OrLegacy().Encoding;

    /// <summary>
    /// Decodes UTF-8. Other bytes are read as Windows-1252, with a warning on the log if one is given.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes, ParsedLog? log)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        log?.Warn(Utf8OrLegacy.Warning);
        return Lenient.GetString(bytes);
    }

    /// <summary>Replaces what a database cannot hold, NUL and half a surrogate pair, with U+FFFD.</summary>
    public static string Clean(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('\u0001', '\uD7FF'))
        {
            return text;
        }

        var chars = text.ToCharArray();
        for (var index = 0; index < chars.Length; index++)
        {
            if (char.IsSurrogatePair(text, index))
            {
                index++;
            }
            else if (chars[index] == '\0' || char.IsSurrogate(chars[index]))
            {
                chars[index] = '\uFFFD';
            }
        }

        return text.AsSpan().SequenceEqual(chars) ? text : new string(chars);
    }

    /// <summary>
    /// Cleans the text, and ends it with an ellipsis if it is over the length. No pair is cut in two.
    /// </summary>
    public static string Shorten(string text, int maxChars) =>
        Clean(text.Length <= maxChars ? text : Beginning(text, maxChars - Ellipsis.Length) + Ellipsis);

    /// <summary>As <see cref="Shorten"/>, but ends with a digest of the whole, so that two names stay two.</summary>
    public static string ShortenName(string name, int maxChars)
    {
        name = Clean(name);
        if (name.Length <= maxChars)
        {
            return name;
        }

        var digest = SHA256.HashData(MemoryMarshal.AsBytes(name.AsSpan()));
        var ending = Ellipsis + Convert.ToHexStringLower(digest, 0, DigestBytes);
        return Beginning(name, maxChars - ending.Length) + ending;
    }

    private static string Beginning(string text, int length) =>
        text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];
}
