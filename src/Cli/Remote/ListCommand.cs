using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using Logherd.Client;

namespace Logherd.Cli;

/// <summary>A command that prints one of the server's lists, with the grammar that all lists share.</summary>
internal sealed partial class ListCommand : ClientCommand
{
    private const int DefaultLimit = 100;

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

    private readonly Option<string[]> _order = new("--order") { Description = "Sort by a field; -FIELD descends", HelpName = "FIELD" };
    private readonly Option<string[]> _fields = new("--field") { Description = "Print only these fields", HelpName = "FIELD,..." };
    private readonly Option<int?> _limit = new("--limit") { Description = $"The most rows to print [{DefaultLimit}]", HelpName = "N" };
    private readonly Option<bool> _all = new("--all") { Description = "Print every row" };
    private readonly Dictionary<Option<string[]>, string> _filters = [];
    private readonly Func<ClientCall, string> _path;
    private readonly Column[] _columns;

    /// <param name="name">The command.</param>
    /// <param name="description">Its line in the help.</param>
    /// <param name="path">The list: from the project, or from the server's root if it starts with a slash.</param>
    /// <param name="columns">What is printed without <c>--json</c>.</param>
    public ListCommand(string name, string description, string path, params Column[] columns)
        : this(name, description, _ => path, columns)
    {
    }

    /// <summary>For a list whose path depends on the arguments.</summary>
    public ListCommand(string name, string description, Func<ClientCall, string> path, params Column[] columns)
        : base(name, description)
    {
        _path = path;
        _columns = columns;
        foreach (var option in new Option[] { _where, _order, _fields, _limit, _all })
        {
            Options.Add(option);
        }

        Runs(PrintAsync);
    }

    /// <summary>Adds a flag that stands for a query parameter, such as <c>--since</c> for <c>time__ge</c>.</summary>
    public ListCommand Filter(string flag, string parameter, string description)
    {
        var option = new Option<string[]>(flag) { Description = description };
        Options.Insert(_filters.Count, option);
        _filters[option] = parameter;
        return this;
    }

    private async Task<int> PrintAsync(ClientCall call)
    {
        var fields = Names(call, _fields);
        var options = ReadOptions(call, fields);
        var path = _path(call);
        var rows = call.ClientFor(path).ListAsync(path, options, call.Cancellation);
        var columns = fields.Count > 0 ? [.. fields.Select(field => new Column(field))] : _columns;
        var isCut = false;
        await call.Printer.RowsAsync(columns, rows.Where(IsShown));
        if (isCut)
        {
            call.Printer.Note($"There are more than these {DefaultLimit}. Use --limit or --all.");
        }

        return ExitCodes.Success;

        // Without a limit of the user's own, one row more is read, only to learn that the list goes on.
        bool IsShown(JsonElement row, int index)
        {
            isCut = index == DefaultLimit && call.Parsed.GetValue(_limit) is null && !call.Parsed.GetValue(_all);
            return !isCut;
        }
    }

    private ListOptions ReadOptions(ClientCall call, List<string> fields)
    {
        var options = new ListOptions { Limit = ReadLimit(call.Parsed) };
        foreach (var (option, parameter) in _filters)
        {
            Array.ForEach(call.Parsed.GetValue(option) ?? [], value => options.Where(parameter, value));
        }

        Array.ForEach(call.Parsed.GetValue(_where) ?? [], filter => AddFilter(options, filter));
        Names(call, _order).ForEach(field => options.OrderBy(field));
        return fields.Count > 0 ? options.Select(fields) : options;
    }

    private int? ReadLimit(ParseResult parsed) => (parsed.GetValue(_limit), parsed.GetValue(_all)) switch
    {
        (null, true) => null,
        (null, false) => DefaultLimit + 1,
        (_, true) => throw new UsageException("Give --limit or --all, not both."),
        ( < 1, _) => throw new UsageException("--limit must be 1 or more. For no limit, use --all."),
        var (limit, _) => limit,
    };

    private static List<string> Names(ClientCall call, Option<string[]> option) =>
    [
        .. (call.Parsed.GetValue(option) ?? [])
            .SelectMany(names => names.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)),
    ];

    private static void AddFilter(ListOptions options, string filter)
    {
        var parts = FilterPattern().Match(filter).Groups;
        if (!parts[0].Success)
        {
            throw new UsageException($"--where '{filter}' must be a field, one of {string.Join(' ', Operators.Keys)}, and a value.");
        }

        options.Where(parts["field"].Value + Operators[parts["operator"].Value], parts["value"].Value);
    }

    [GeneratedRegex(@"^\s*(?<field>\w+)\s*(?<operator>!=|<=|>=|[=<>~])\s*(?<value>.*)$", RegexOptions.Singleline)]
    private static partial Regex FilterPattern();
}
