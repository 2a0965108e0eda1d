using System.Text.Json;

namespace Logherd.Commands.Logs;

/// <summary><c>logherd search</c>: the indexed search of failures and error lines.</summary>
internal sealed class SearchCommand : ClientCommand
{
    private const int DefaultLimit = 50;
    private static readonly Column[] Columns = ["revision", "job_name", "log_id", "line", "test", "text"];

    private readonly Operand<string[]> _words =
        new("WORD...", "A match has all of them, in any case. An argument with spaces in it is a phrase");
    private readonly Flag<int?> _limit = new("--limit N", $"The most matches to print [{DefaultLimit}]");
    private readonly Flag<bool> _csv = new("--csv", "Print CSV, with every match unless --limit is given");
    private readonly FilterFlags _filters;

    public SearchCommand()
        : base("search", "Find failures and error lines by their words, latest first", example: "'timed out' login")
    {
        Add(_words);
        _filters = new FilterFlags(this).Add(Filter.OfJobRows);
        Add(_limit, _csv);
        Runs(SearchAsync);
    }

    private static string AsTerm(string argument) =>
        argument.Contains(' ') && !argument.Contains('"') ? $"\"{argument}\"" : argument;

    private async Task<int> SearchAsync(ClientCall call)
    {
        var text = string.Join(' ', call.Get(_words).Select(AsTerm));
        var path = QueryPath.Of("search", [("q", text), .. _filters.Read(call.Parsed)]);
        var limit = call.Get(_limit);
        if (call.Get(_csv))
        {
            return await call.PrintCsvAsync(QueryPath.Of(path, ("limit", limit)));
        }

        var lines = call.ReadLinesAsync(QueryPath.Of(path, ("format", "jsonl"), ("limit", limit ?? DefaultLimit)));
        var count = await call.Printer.RowsAsync(Columns, lines.Select(line => JsonElement.Parse(line)));
        if (limit is null && count == DefaultLimit)
        {
            call.Printer.Note($"These are the latest {DefaultLimit}. Use --limit for more.");
        }

        return count > 0 ? ExitCodes.Success : ExitCodes.Failed;
    }
}
