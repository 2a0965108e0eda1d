using System.Text.Json;
using Logherd.Client;

namespace Logherd.Commands.Remote;

/// <summary>A command that prints one of the server's lists, with the grammar that all lists share.</summary>
internal sealed class ListCommand : ClientCommand
{
    private const int DefaultLimit = 100;

    private readonly Flag<string[]> _order = new("--order FIELD", "Sort by a field; -FIELD descends");
    private readonly Flag<string[]> _fields =
        new("--field FIELD,...", "Print only these fields; --json shows which there are");
    private readonly Flag<int?> _limit = new("--limit N", $"The most rows to print [{DefaultLimit}]");
    private readonly Flag<bool> _all = new("--all", "Print every row");
    private readonly Flag<bool> _csv = new("--csv", "Print CSV, with every row unless --limit is given");
    private readonly FilterFlags _filters;

    public ListCommand(string name, string description, string example)
        : base(name, description, example)
    {
        _filters = new FilterFlags(this);
        Add(_order, _fields, _limit, _all, _csv);
    }

    /// <summary>For a list whose longer pages leave out a costly field.</summary>
    public int? PageSize { get; init; }

    /// <param name="path">The list: from the project, or from the server's root if it starts with a slash.</param>
    /// <param name="columns">What is printed without <c>--json</c>.</param>
    public ListCommand Reads(string path, Column[] columns) => Reads(_ => path, columns);

    /// <summary>For a list whose path depends on the arguments.</summary>
    public ListCommand Reads(Func<ClientCall, string> path, Column[] columns)
    {
        Runs(call => PrintAsync(call, path(call), columns));
        return this;
    }

    public ListCommand FilterBy(params IEnumerable<Filter> filters)
    {
        _filters.Add(filters);
        return this;
    }

    public ListCommand FilterBy(string flag, string parameter, string description) =>
        FilterBy(new Filter(flag, parameter, description));

    private async Task<int> PrintAsync(ClientCall call, string path, Column[] usualColumns)
    {
        var fields = Names(call, _fields);
        var parameters = ReadParameters(call, fields);
        var options = new ListOptions { Limit = ReadLimit(call.Parsed) };
        options.PageSize = PageSize ?? options.PageSize;
        if (call.Get(_csv))
        {
            return await call.PrintCsvAsync(
                QueryPath.Of(path, [.. parameters, ("limit", call.Get(_limit))]));
        }

        parameters.ForEach(parameter => options.Where(parameter.Name, parameter.Value!));
        var rows = call.ClientFor(path).ListAsync(path, options, call.Cancellation);
        var columns = fields.Count > 0 ? [.. fields.Select(field => new Column(field))] : usualColumns;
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
            isCut = index == DefaultLimit && call.Get(_limit) is null && !call.Get(_all);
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
        .. (call.Get(option) ?? [])
            .SelectMany(
                names => names.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)),
    ];
}
