using System.CommandLine;
using System.Text.Json;
using Logherd.Client;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Remote;

/// <summary>A command that prints one of the server's lists, with the grammar that all lists share.</summary>
internal sealed class ListCommand : ClientCommand
{
    private const int DefaultLimit = 100;

    private readonly Option<string[]> _order = new("--order")
    {
        Description = "Sort by a field; -FIELD descends",
        HelpName = "FIELD",
    };
    private readonly Option<string[]> _fields = new("--field")
    {
        Description = "Print only these fields",
        HelpName = "FIELD,...",
    };
    private readonly Option<int?> _limit = new("--limit")
    {
        Description = $"The most rows to print [{DefaultLimit}]",
        HelpName = "N",
    };
    private readonly Option<bool> _all = new("--all") { Description = "Print every row" };
    private readonly Option<bool> _csv = new("--csv")
    {
        Description = "Print CSV, with every row unless --limit is given",
    };
    private readonly FilterFlags _filters;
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
        _filters = new FilterFlags(this);
        foreach (var option in new Option[] { _order, _fields, _limit, _all, _csv })
        {
            Options.Add(option);
        }

        Runs(PrintAsync);
    }

    /// <summary>Adds a flag that stands for a query parameter, such as <c>--since</c> for <c>time__ge</c>.</summary>
    public ListCommand Filter(string flag, string parameter, string description)
    {
        _filters.Add(flag, parameter, description);
        return this;
    }

    private async Task<int> PrintAsync(ClientCall call)
    {
        var fields = Names(call, _fields);
        var parameters = ReadParameters(call, fields);
        var options = new ListOptions { Limit = ReadLimit(call.Parsed) };
        var path = _path(call);
        if (call.Parsed.GetValue(_csv))
        {
            return await call.PrintCsvAsync(
                QueryPath.Of(path, [.. parameters, ("limit", call.Parsed.GetValue(_limit))]));
        }

        parameters.ForEach(parameter => options.Where(parameter.Name, parameter.Value!));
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

    private List<(string Name, object? Value)> ReadParameters(ClientCall call, List<string> fields) =>
    [
        .. _filters.Read(call.Parsed),
        .. Names(call, _order).Select(field => ("order", (object?)field)),
        .. fields.Select(field => ("field", (object?)field)),
    ];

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
            .SelectMany(
                names => names.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)),
    ];
}
