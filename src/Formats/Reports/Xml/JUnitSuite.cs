using System.Collections.Frozen;
using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Xml;

/// <summary>The suites around a JUnit case, and what they add to its identity.</summary>
internal sealed partial class JUnitSuite
{
    public static readonly JUnitSuite None = new([]);

    private const int MaxNameChars = 512;

    /// <summary>What runners call a suite that the user did not name.</summary>
    private static readonly FrozenSet<string> DefaultNames = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "pytest", "nosetests", "nose2-junit", "jest tests", "vitest tests", "Mocha Tests", "Root Suite", "rspec",
        "Surefire suite", "Surefire test", "TestSuite", "Test Suite", "All tests", "tests", "test", "default",
        "undefined", "(empty)");

    private readonly string[] _names;

    private JUnitSuite(string[] names)
    {
        _names = names;
        Path = names.Aggregate("", TestNames.Nest);
    }

    public string Path { get; }

    public JUnitSuite Enter(string name)
    {
        name = Timestamp().Replace(TestNames.WithoutMachinePath(name), "").Trim();
        var addsNothing = name.Length == 0 || DefaultNames.Contains(name);
        return addsNothing ? this : new JUnitSuite([.. _names, KeptText.ShortenName(name, MaxNameChars)]);
    }

    /// <summary>
    /// A case with a class is named by it, and suites that do not merely repeat the class tell its variants apart.
    /// A case without one is named by its suites.
    /// </summary>
    public (string Name, string? Subsuite) Identify(string className, string name)
    {
        // Mocha's reporter gives the title as the class, and the title with its suites as the name.
        var classIsTitle = name.EndsWith(className, StringComparison.Ordinal)
            && (name.Length == className.Length || name[^(className.Length + 1)] == ' ');
        if (className.Length == 0 || classIsTitle)
        {
            return (TestNames.Nest(Path, name), null);
        }

        string? subsuite = null;
        foreach (var suite in _names)
        {
            if (!Repeats(suite, className))
            {
                subsuite = subsuite is null ? suite : TestNames.Nest(subsuite, suite);
            }
        }

        return (TestNames.Qualify(className, name), subsuite);
    }

    // PHPUnit parts a namespace with backslashes in a suite's name, and with dots in a class name.
    private static bool Repeats(string suite, string className)
    {
        var dotted = suite.Replace('\\', '.');
        return className.Contains(dotted, StringComparison.Ordinal)
            || dotted.StartsWith(className + "::", StringComparison.Ordinal)
            || dotted.EndsWith("." + className, StringComparison.Ordinal);
    }

    [GeneratedRegex(@"[-_ ]?(?<!\d)20\d\d(\d{10}|-\d\d-\d\d"
        + @"([T _]\d\d[-:]\d\d([-:]\d\d([.,]\d+)?)?(Z|[-+]\d\d:?\d\d)?)?)(?!\d)")]
    private static partial Regex Timestamp();
}
