namespace Logherd.Formats.Reports;

/// <summary>Builds the names that identify tests. A change here cuts off the history of those it renames.</summary>
internal static class TestNames
{
    public const string Unnamed = "(unnamed)";
    public const string Separator = " > ";

    /// <summary>Puts a class before a name that lacks it: with a dot where both are identifiers.</summary>
    public static string Qualify(ReadOnlySpan<char> className, ReadOnlySpan<char> name)
    {
        if (className.Length == 0 || BeginsWith(name, className))
        {
            return name.ToString();
        }

        if (name.Length == 0)
        {
            return className.ToString();
        }

        var namespaceLength = className.LastIndexOf('.') + 1;
        var shortClass = className[namespaceLength..];
        if (name.StartsWith(shortClass) && name[shortClass.Length..] is ['.', ..])
        {
            return string.Concat(className[..namespaceLength], name);
        }

        var isCode = IsIdentifier(className) && IsIdentifier(name);
        return string.Concat(className, isCode ? "." : Separator, name);
    }

    /// <summary>Puts a suite before a name that lacks it.</summary>
    public static string Nest(ReadOnlySpan<char> suite, ReadOnlySpan<char> name)
    {
        if (suite.Length == 0 || BeginsWith(name, suite))
        {
            return name.ToString();
        }

        return name.Length == 0 ? suite.ToString() : string.Concat(suite, Separator, name);
    }

    /// <summary>The last part of an absolute path, whose folders differ from one machine to the next.</summary>
    public static string WithoutMachinePath(string name)
    {
        var isAbsolute = name is ['/' or '\\', ..] or [_, ':', '/' or '\\', ..];
        var fileName = name.AsSpan(name.AsSpan().LastIndexOfAny('/', '\\') + 1);
        return isAbsolute && fileName.Contains('.') ? fileName.ToString() : name;
    }

    private static bool BeginsWith(ReadOnlySpan<char> name, ReadOnlySpan<char> part) =>
        name.StartsWith(part)
        && (name.Length == part.Length || name[part.Length] is '.' or ' ' or ':' or '/' or '#' or '+' or '(');

    /// <summary>Has no blank, unless among its arguments.</summary>
    private static bool IsIdentifier(ReadOnlySpan<char> name)
    {
        var index = name.IndexOfAny(" ([<");
        return index < 0 || (index > 0 && (name[index] != ' ' || name[index..] is [_, '(', ..]));
    }
}
