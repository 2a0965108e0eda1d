namespace Logherd.Cli;

/// <summary>Makes what users sent safe to print: one line, with nothing in it that a terminal would act on.</summary>
internal static class TerminalText
{
    public static string Line(string? text, int maxLength = int.MaxValue)
    {
        var safe = string.Concat((text ?? "").Select(character => IsControl(character) ? ' ' : character));
        return safe.Length <= maxLength ? safe : Store.StoredText.Cut(safe, maxLength - 1) + "…";
    }

    /// <summary>
    /// The marks that reverse the direction of writing count too, since they can disguise what a line says.
    /// </summary>
    private static bool IsControl(char character) =>
        char.IsControl(character) || character is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
