using System.Buffers;
using System.Text.RegularExpressions;

namespace Logherd.Formats.Text;

/// <summary>Finds the errors of common tools, in a log that Treeherder's rules were not made for.</summary>
internal sealed partial class PackRules : ErrorRules
{
    /// <summary>The first rule that fits decides, so those that know a tool come before the general ones.</summary>
    public static readonly PackRule[] All =
    [
        .. ExitPack.Rules,
        .. CiPack.Rules,
        .. StopPack.Rules,
        .. CoveragePack.Rules,
        .. MozillaPack.Rules,
        .. JvmPack.Rules,
        .. DotNetPack.Rules,
        .. JavaScriptPack.Rules,
        .. PythonPack.Rules,
        .. GoAndRustPack.Rules,
        .. ScriptingPack.Rules,
        .. FunctionalPack.Rules,
        .. NativePack.Rules,
        .. OperationsPack.Rules,
        .. DocumentationPack.Rules,
        .. GeneralPack.Rules,
    ];

    private static readonly KeywordSet Keywords =
        new(All.SelectMany((rule, index) => rule.Keywords.Select(keyword => (keyword, index))));

    private static readonly SearchValues<string> PassingWords =
        SearchValues.Create([" PASSED", " XFAIL", " SKIPPED"], StringComparison.Ordinal);

    private readonly LineCleaner _cleaner = new();
    private readonly LineDecoder _decoder = new();
    private readonly List<int> _candidates = [];
    private readonly OutputSections _sections = new();
    private PackRule? _heading;

    private static ReadOnlySpan<byte> Annotation => "##[error]"u8;

    public override ReadOnlySpan<byte> Prepare(ReadOnlySpan<byte> raw) => _cleaner.Clean(raw);

    public override Rank Judge(ReadOnlySpan<byte> text, int endInRun)
    {
        Topic = Topic.General;
        if (_sections.IsExpectedTrouble(text))
        {
            return Rank.None;
        }

        var endsTraceback = _sections.EndsTraceback(text);
        var isAnnotation = text.StartsWith(Annotation);
        var rule = Match(isAnnotation ? text[Annotation.Length..] : text) ?? MatchAfterLabel(text);
        if (rule is { IsHeading: true })
        {
            _heading = rule;
            return Rank.None;
        }

        if (_heading is { } heading && text.ContainsAnyInRange((byte)'a', (byte)'z'))
        {
            _heading = null;
            rule = rule?.Rank is Rank.Exit or Rank.Summary ? rule : heading;
        }

        Topic = rule?.Topic ?? Topic.General;
        return rule?.Rank ?? (isAnnotation ? Rank.Mark : endsTraceback ? Rank.Message : Rank.None);
    }

    /// <summary>The rule that a prepared line fits, whatever came before it.</summary>
    public PackRule? Match(ReadOnlySpan<byte> text)
    {
        Keywords.Find(text, _candidates);
        if (_candidates.Count == 0)
        {
            return null;
        }

        var line = _decoder.Decode(text).Trim();
        var looksHarmless = LooksHarmless(line);
        _candidates.Sort();
        foreach (var index in _candidates)
        {
            var rule = All[index];
            if ((!looksHarmless || rule.HoldsDespiteLooks) && rule.Accepts(line))
            {
                return rule;
            }
        }

        return null;
    }

    /// <summary>Passing tests, traced commands, warnings and quoted source, which may say anything.</summary>
    public static bool LooksHarmless(ReadOnlySpan<char> line) =>
        HarmlessStart().IsMatch(line) || line.EndsWith("... ok") || line.ContainsAny(PassingWords);

    // A label stays in the error's text, as it tells which of several programs spoke.
    private PackRule? MatchAfterLabel(ReadOnlySpan<byte> text)
    {
        if (_candidates.Count > 0)
        {
            foreach (var label in Label().EnumerateMatches(_decoder.Decode(text)))
            {
                return Match(text[label.Length..]);
            }
        }

        return null;
    }

    // Docker Compose's "web-1  | ", Turborepo's "web:test: " and TeamCity's "[10:00:01]W: [Step 1/2] ", all ASCII.
    [GeneratedRegex(
        @"^([a-z][a-z0-9_.-]*[-_][0-9]+ +\| |[@a-z][a-z0-9/_-]*(:[a-z][a-z0-9-]*)+: "
        + @"|\[[0-9:]{8}\][ a-zA-Z]:[ \t]+(\[Step [0-9/]+\] )?)",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Label();

    [GeneratedRegex(
        @"^([✓✔√]|ok \d|PASS\b|--- (PASS|SKIP)|=== (RUN|PAUSE|CONT)|\[ +(OK|RUN) +\]|Passed |X?FAIL(ED)?: +0$|XFAIL"
        + @"|TEST-(PASS|INFO|KNOWN-FAIL)|\++ |\$ |(npm |\[|##\[)?(warn|WARN|Warn|debug|DEBUG)|\d+ +\| )",
        RegexOptions.ExplicitCapture)]
    private static partial Regex HarmlessStart();
}
