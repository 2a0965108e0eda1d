namespace Logherd.Formats.Reports;

/// <summary>Builds the name that identifies a test. A change here cuts off the history of every test it renames.</summary>
internal static class TestNames
{
    public const string Unnamed = "(unnamed)";
    public const string Separator = " > ";

    /// <summary>Puts a class before a name that lacks it: with a dot where both are identifiers.</summary>
    public static string Qualify(string className, string name)
    {
        if (className.Length == 0 || BeginsWith(name, className))
        {
            return name;
        }

        if (name.Length == 0)
        {
            return className;
        }

        var namespaceLength = className.LastIndexOf('.') + 1;
        var shortClass = className.AsSpan(namespaceLength);
        if (name.AsSpan().StartsWith(shortClass) && name.AsSpan(shortClass.Length) is ['.', ..])
        {
            return string.Concat(className.AsSpan(0, namespaceLength), name);
        }

        var isCode = IsIdentifier(className) && IsIdentifier(name);
        return string.Concat(className, isCode ? "." : Separator, name);
    }

    /// <summary>Puts a suite before a name that lacks it.</summary>
    public static string Nest(string suite, string name)
    {
        if (suite.Length == 0 || BeginsWith(name, suite))
        {
            return name;
        }

        return name.Length == 0 ? suite : suite + Separator + name;
    }

    /// <summary>The last part of an absolute path, whose folders differ from one machine to the next.</summary>
    public static string WithoutMachinePath(string name)
    {
        var isAbsolute = name is ['/' or '\\', ..] or [_, ':', '/' or '\\', ..];
        var fileName = name.AsSpan(name.AsSpan().LastIndexOfAny('/', '\\') + 1);
        return isAbsolute && fileName.Contains('.') ? fileName.ToString() : name;
    }

    private static bool BeginsWith(string name, string part) =>
        name.StartsWith(part, StringComparison.Ordinal)
        && (name.Length == part.Length || name[part.Length] is '.' or ' ' or ':' or '/' or '#' or '+' or '(');

    /// <summary>Has no blank, unless among its arguments.</summary>
    private static bool IsIdentifier(string name)
    {
        var index = name.AsSpan().IndexOfAny(" ([<");
        return index < 0 || (index > 0 && (name[index] != ' ' || name.AsSpan(index) is [_, '(', ..]));
    }
}
