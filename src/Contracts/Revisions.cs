namespace Logherd.Contracts;

/// <summary>The rules by which two spellings name one revision.</summary>
internal static class Revisions
{
    public const int MaxLength = 255;

    /// <summary>The shortest abbreviation that git prints.</summary>
    public const int MinAbbreviationLength = 7;

    /// <summary>Commit ids are kept in lower case. Any other name, such as a tag, stays as it is.</summary>
    public static string Normalize(string revision)
    {
        var trimmed = StoredText.Clean(revision.Trim());
        return IsCommitId(trimmed) ? trimmed.ToLowerInvariant() : trimmed;
    }

    public static bool IsCommitId(string revision) =>
        revision.Length >= MinAbbreviationLength && revision.All(char.IsAsciiHexDigit);

    /// <summary>
    /// Whether one is an abbreviation of the other. The longer must have the length of a Mercurial short id, a SHA-1
    /// or a SHA-256, or change 1234567 of a system that counts its changes would be taken for change 12345678.
    /// </summary>
    public static bool AreSame(string first, string second)
    {
        var (shorter, longer) = first.Length <= second.Length ? (first, second) : (second, first);
        return shorter == longer
            || (longer.Length is 12 or 40 or 64
                && IsCommitId(shorter)
                && IsCommitId(longer)
                && longer.StartsWith(shorter, StringComparison.Ordinal));
    }

    /// <summary>The short forms by which a revision may have been stored.</summary>
    public static IEnumerable<string> AbbreviationsOf(string revision) =>
        Enumerable.Range(0, Math.Min(revision.Length, 64))
            .Select(length => revision[..length])
            .Where(abbreviation => AreSame(abbreviation, revision));

    /// <summary>
    /// The upper end of the range of texts that start with the prefix, so that an index can serve a search.
    /// </summary>
    public static string EndOfRange(string prefix) => prefix + "\U0010FFFF";
}
