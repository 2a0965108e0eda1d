using System.CommandLine;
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

    private readonly Option<string[]> _where = new("--where")
    {
        Description = "A filter on any field, such as 'failed>0'; the operators are = != < <= > >= and ~ (contains)",
        HelpName = "FILTER",
    };

    private readonly Dictionary<Option<string[]>, string> _flags = [];
    private readonly Command _command;

    public FilterFlags(Command command)
    {
        _command = command;
        command.Options.Add(_where);
    }

    /// <summary>Adds a flag that stands for a query parameter, such as <c>--since</c> for <c>time__ge</c>.</summary>
    public FilterFlags Add(string flag, string parameter, string description)
    {
        var option = new Option<string[]>(flag) { Description = description };
        _command.Options.Insert(_flags.Count, option);
        _flags[option] = parameter;
        return this;
    }

    /// <summary>The flags of a list whose rows name their job.</summary>
    public FilterFlags AddJobFlags() =>
        Add("--revision", "revision", "Only this push; the start of its revision will do")
            .Add("--branch", "branch", "Only this branch")
            .Add("--job", "job_name", "Only jobs of this name")
            .Add("--guid", "job_guid", "Only the job with this guid")
            .Add("--platform", "platform", "Only this platform")
            .Add("--since", "time__ge", "Only from this time on, such as 2026-01-31T12:00:00Z");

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
