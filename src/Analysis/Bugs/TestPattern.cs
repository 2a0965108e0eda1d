namespace Logherd.Analysis.Bugs;

/// <summary>
/// A test's whole name, in which <c>*</c> stands for any text. Names hold every other sign, so none is special.
/// </summary>
internal static class TestPattern
{
    public static bool Matches(string pattern, string? test)
    {
        if (test is null || !pattern.Contains('*', StringComparison.Ordinal))
        {
            return pattern == test;
        }

        var parts = pattern.Split('*');
        if (!test.StartsWith(parts[0], StringComparison.Ordinal))
        {
            return false;
        }

        var rest = test.AsSpan(parts[0].Length);
        foreach (var part in parts.AsSpan(1..^1))
        {
            var at = rest.IndexOf(part, StringComparison.Ordinal);
            if (at < 0)
            {
                return false;
            }

            rest = rest[(at + part.Length)..];
        }

        return rest.EndsWith(parts[^1], StringComparison.Ordinal);
    }

    public static bool MatchesEverything(string pattern) => pattern.All(sign => sign == '*');

    /// <summary>A text that every match holds, to narrow a search with.</summary>
    public static string LongestPart(string pattern) => pattern.Split('*').MaxBy(part => part.Length)!;
}
