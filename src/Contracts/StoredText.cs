using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace Logherd.Contracts;

/// <summary>Makes text fit for both databases.</summary>
internal static class StoredText
{
    /// <summary>Replaces NUL and halves of surrogate pairs, which PostgreSQL cannot hold, with U+FFFD.</summary>
    [return: NotNullIfNotNull(nameof(text))]
    public static string? Clean(string? text)
    {
        if (text is null)
        {
            return null;
        }

        if (text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF'))
        {
            text = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));
        }

        return text.Replace('\0', '\uFFFD');
    }

    /// <summary>
    /// What has no place in one line of text. The marks that reverse the direction of writing count too, since they
    /// can disguise what a line says.
    /// </summary>
    public static bool IsControl(char character) =>
        char.IsControl(character) || character is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    /// <summary>At most <paramref name="length"/> characters, never ending inside a surrogate pair.</summary>
    public static string Cut(string text, int length)
    {
        if (text.Length <= length)
        {
            return text;
        }

        return text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];
    }

    /// <summary>The text on one line, with spaces for its control characters, and an ellipsis if it is cut.</summary>
    public static string Line(string? text, int maxLength)
    {
        var safe = string.Concat((text ?? "").Select(character => IsControl(character) ? ' ' : character));
        return safe.Length <= maxLength ? safe : Cut(safe, maxLength - 1) + "…";
    }

    /// <summary>A short key for several texts of any length. The result is stored, so it must never change.</summary>
    public static string Identity(params ReadOnlySpan<string?> parts)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', parts)));
        return Convert.ToHexStringLower(hash.AsSpan(0, 20));
    }
}
