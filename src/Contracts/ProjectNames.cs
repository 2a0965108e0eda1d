namespace Logherd.Contracts;

internal static class ProjectNames
{
    public const string Rule = "1 to 100 letters, digits, dots, hyphens and underscores, not starting with a dot";

    public static bool IsValid(string name) =>
        name.Length is > 0 and <= 100
        && name[0] != '.'
        && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '.' or '-' or '_');

    /// <summary>
    /// The project for a branch or tree, which is free text to those who send it, such as <c>releases/beta</c>.
    /// </summary>
    public static string ForBranch(string branch) => branch.Trim().TrimEnd('/').Split('/')[^1];
}
