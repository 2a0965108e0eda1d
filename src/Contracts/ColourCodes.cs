using System.Text.RegularExpressions;

namespace Logherd.Contracts;

/// <summary>A terminal's escape sequences. People search for what they saw, and they never saw these.</summary>
internal static partial class ColourCodes
{
    public const char Escape = '\e';

    public static string Remove(string text) => text.Contains(Escape) ? Sequence().Replace(text, "") : text;

    [GeneratedRegex(@"\e(?:\[[ -?]*[@-~]?|\][^\a\e]*\a?|[ -/]*[0-~]?)")]
    private static partial Regex Sequence();
}
