namespace Logherd.Features.Feeds;

/// <summary>XML cannot hold control characters, even escaped. Markup is escaped by its writer.</summary>
internal static class XmlText
{
    /// <summary>One line, with a space for each character that has no place in it.</summary>
    public static string Line(string? text, int maxLength = 500)
    {
        var plain = ColourCodes.Remove(text ?? "").Trim();
        var cut = plain.Length <= maxLength ? plain : StoredText.Cut(plain, maxLength - 1) + "…";
        return StoredText.Clean(string.Concat(cut.Select(character => IsUnfit(character) ? ' ' : character)));
    }

    private static bool IsUnfit(char character) => StoredText.IsControl(character) || character >= '\uFFFE';
}
