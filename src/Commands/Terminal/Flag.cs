namespace Logherd.Commands.Terminal;

/// <summary>An option that is declared as its help shows it.</summary>
internal sealed class Flag<T> : Option<T>
{
    /// <param name="usage">Its name, any aliases and the name of its value, as in <c>--lines, -n N</c>.</param>
    /// <param name="description">Its line in the help, with any default in brackets at the end.</param>
    public Flag(string usage, string description)
        : this(usage.Split([' ', ','], StringSplitOptions.RemoveEmptyEntries).Where(IsName).ToArray())
    {
        HelpName = usage.Split(' ').FirstOrDefault(word => !IsName(word));
        Description = description;
    }

    private Flag(string[] names)
        : base(names[0], names[1..])
    {
    }

    private static bool IsName(string word) => word.StartsWith('-');
}
