using System.Text.RegularExpressions;

namespace Logherd.Commands.Remote;

/// <summary>A command's <c>--where</c>, and its flags that stand for a filter.</summary>
internal sealed partial class FilterFlags
{
    private static readonly Dictionary<string, string> Operators = new()
    {
        ["="] = "",
        ["!="] = "__ne",
        ["<"] = "__lt",
        ["<="] = "__le",
        [">"] = "__gt",
        [">="] = "__ge",
        ["~"] = "__contains",
    };

    private readonly Flag<string[]> _where = new(
        "--where FILTER",
        "A filter on any field, such as 'failed>0'; the operators are = != < <= > >= and ~ (contains)");

    private readonly Dictionary<Option<string[]>, string> _flags = [];
    private readonly Command _command;

    public FilterFlags(Command command)
    {
        _command = command;
        command.Options.Add(_where);
    }

    public FilterFlags Add(params IEnumerable<Filter> filters)
    {
        foreach (var (flag, parameter, description) in filters)
        {
            var option = new Flag<string[]>($"{flag} {flag.TrimStart('-').ToUpperInvariant()}", description);
            _command.Options.Insert(_flags.Count, option);
            _flags[option] = parameter;
        }

        return this;
    }

    public List<(string Name, object? Value)> Read(ParseResult parsed) =>
    [
        .. _flags.SelectMany(flag => parsed.GetValue(flag.Key) ?? [], (flag, value) => (flag.Value, (object?)value)),
        .. (parsed.GetValue(_where) ?? []).Select(ReadFilter),
    ];

    private static (string, object?) ReadFilter(string filter)
    {
        var parts = FilterPattern().Match(filter).Groups;
        if (!parts[0].Success)
        {
            throw new UsageException(
                $"--where '{filter}' must be a field, one of {string.Join(' ', Operators.Keys)}, and a value.");
        }

        return (parts["field"].Value + Operators[parts["operator"].Value], parts["value"].Value);
    }

    [GeneratedRegex(@"^\s*(?<field>\w+)\s*(?<operator>!=|<=|>=|[=<>~])\s*(?<value>.*)$", RegexOptions.Singleline)]
    private static partial Regex FilterPattern();
}
