using System.Text.RegularExpressions;

namespace Logherd.Formats;

/// <summary>A project's rules, checked and compiled. One set can serve many parses at once.</summary>
internal sealed class LogRuleSet
{
    public const int MaxRules = 200;
    public const int MaxContext = 20;
    private const int MaxTextLength = 1000;
    private const int MaxCounterLength = 80;

    private readonly LogRule[] _rules;
    private readonly Regex?[] _patterns;

    /// <exception cref="InvalidRuleException">A rule is incomplete, over a limit or has a bad pattern.</exception>
    public LogRuleSet(IEnumerable<LogRule> rules)
    {
        _rules = [.. rules];
        _patterns = new Regex?[_rules.Length];
        for (var index = 0; index < _rules.Length; index++)
        {
            var fault = index < MaxRules ? FindFault(_rules[index]) : $"a project can have {MaxRules} rules at most.";
            if (fault is not null)
            {
                throw new InvalidRuleException(index, fault);
            }

            _patterns[index] = Compile(_rules[index], index);
        }
    }

    public IReadOnlyList<LogRule> Rules => _rules;

    public bool IsMatch(int index, ReadOnlySpan<char> line)
    {
        if (_patterns[index] is { } pattern)
        {
            return pattern.IsMatch(line);
        }

        var rule = _rules[index];
        var comparison = rule.IgnoreCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return line.Contains(rule.Contains, comparison);
    }

    private static string? FindFault(LogRule? rule) => rule switch
    {
        null or { Contains: null, Regex: null } => "give either \"contains\" or \"regex\".",
        { Contains: not null, Regex: not null } => "give either \"contains\" or \"regex\", not both.",
        { Contains: "" } or { Regex: "" } => "an empty text or pattern would match every line.",
        { Contains.Length: > MaxTextLength } or { Regex.Length: > MaxTextLength } =>
            $"the text or pattern is longer than {MaxTextLength} characters.",
        { Contains: { } text } when text.AsSpan().ContainsAny('\r', '\n') =>
            "\"contains\" has a line break, but rules see one line at a time.",
        { Level: not (null or RuleLevels.Error or RuleLevels.Warning or RuleLevels.Info or RuleLevels.Ignore) } =>
            "\"level\" must be error, warning, info or ignore.",
        { Context: < 0 or > MaxContext } => $"\"context\" must be from 0 to {MaxContext} lines.",
        { Explanation.Length: > MaxTextLength } => $"\"explanation\" is longer than {MaxTextLength} characters.",
        { Counter: { } name } when string.IsNullOrWhiteSpace(name) || name.Length > MaxCounterLength =>
            $"\"counter\" must be a name of 1 to {MaxCounterLength} characters.",
        _ => null,
    };

    private static Regex? Compile(LogRule rule, int index)
    {
        if (rule.Regex is null)
        {
            return null;
        }

        var casing = rule.IgnoreCase ? RegexOptions.IgnoreCase : RegexOptions.None;
        try
        {
            return new Regex(rule.Regex, RegexOptions.NonBacktracking | RegexOptions.CultureInvariant | casing);
        }
        catch (ArgumentException exception)
        {
            throw new InvalidRuleException(index, $"\"regex\" is not valid. {exception.Message}");
        }
        catch (NotSupportedException exception)
        {
            throw new InvalidRuleException(index, $"\"regex\" cannot run without backtracking. {exception.Message}");
        }
    }
}
