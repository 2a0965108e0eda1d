using System.Collections.Frozen;
using System.Text.RegularExpressions;
using Logherd.Formats.Input;

namespace Logherd.Formats.Reports.Xml;

/// <summary>The suites around a JUnit case, and what they add to its identity.</summary>
internal sealed partial class JUnitSuite
{
    private const int MaxNameChars = 512;

    /// <summary>What runners call a suite that the user did not name.</summary>
    private static readonly FrozenSet<string> DefaultNames = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "pytest", "nosetests", "nose2-junit", "jest tests", "vitest tests", "Mocha Tests", "Root Suite", "rspec",
        "Surefire suite", "Surefire test", "TestSuite", "Test Suite", "All tests", "tests", "test", "default",
        "undefined", "(empty)", "phpunit.xml", "phpunit.xml.dist", "CLI Arguments");

    private readonly string[] _names;
    private readonly string? _project;
    private string? _lastClass;
    private string? _lastSubsuite;

    private JUnitSuite(string[] names, string path, string? project)
    {
        _project = project;
        _names = names;
        Path = path;
    }

    public string Path { get; }

    public static JUnitSuite Outermost() => new([], "", project: null);

    /// <param name="name">The suite's.</param>
    /// <param name="project">Playwright's, such as a browser. It tells a test's variants apart.</param>
    public JUnitSuite Enter(string name, string? project)
    {
        name = KeptText.ShortenName(Timestamp().Replace(TestNames.WithoutMachinePath(name), "").Trim(), MaxNameChars);
        var addsNothing = name.Length == 0 || DefaultNames.Contains(name);
        project = project is null ? _project : KeptText.ShortenName(project, MaxNameChars);
        return addsNothing ? this : new JUnitSuite([.. _names, name], TestNames.Nest(Path, name), project);
    }

    /// <summary>
    /// A case with a class is named by it, and suites that do not merely repeat the class tell its variants apart.
    /// A case without one is named by its suites.
    /// </summary>
    public (string Name, string? Subsuite) Identify(ReadOnlySpan<char> className, ReadOnlySpan<char> name)
    {
        // Mocha's reporter gives the title as the class, and the title with its suites as the name.
        var classIsTitle = name.EndsWith(className)
            && (name.Length == className.Length || name[^(className.Length + 1)] == ' ');
        if (className.Length == 0 || classIsTitle)
        {
            return (TestNames.Nest(Path, name), _project);
        }

        if (_names.Length > 0 && !className.SequenceEqual(_lastClass))
        {
            _lastClass = className.ToString();
            _lastSubsuite = SubsuiteOf(_lastClass);
        }

        return (TestNames.Qualify(className, name), _lastSubsuite);
    }

    private static bool Repeats(string suite, string className)
    {
        // PHPUnit parts a namespace with backslashes in a suite's name, and with dots in a class name.
        var dotted = suite.Replace('\\', '.');
        return className.Contains(suite, StringComparison.Ordinal)
            || className.Contains(dotted, StringComparison.Ordinal)
            || dotted.StartsWith(className + "::", StringComparison.Ordinal)
            || dotted.EndsWith("." + className, StringComparison.Ordinal);
    }

    private string? SubsuiteOf(string className)
    {
        var subsuite = _project;
        foreach (var suite in _names)
        {
            if (!Repeats(suite, className))
            {
                subsuite = subsuite is null ? suite : TestNames.Nest(subsuite, suite);
            }
        }

        return subsuite;
    }

    [GeneratedRegex(@"[-_ ]?(?<!\d)20\d\d(\d{10}|-\d\d-\d\d"
        + @"([T _]\d\d[-:]\d\d([-:]\d\d([.,]\d+)?)?(Z|[-+]\d\d:?\d\d)?)?)(?!\d)")]
    private static partial Regex Timestamp();
}
