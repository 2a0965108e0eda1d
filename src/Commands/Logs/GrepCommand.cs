using System.Text.Json;

namespace Logherd.Commands.Logs;

/// <summary><c>logherd grep</c>: searches the raw logs, and prints matches as the server finds them.</summary>
internal sealed class GrepCommand : ClientCommand
{
    private readonly Operand<string> _text = new("TEXT", "What a line must hold");
    private readonly Flag<bool> _regex = new("--regex, -E", "TEXT is a regular expression, run without backtracking");
    private readonly Flag<bool> _ignoreCase = new("--ignore-case, -i", "Upper and lower case are the same");
    private readonly Flag<int?> _limit = new("--limit N", "Stop after this many matches [1000]");
    private readonly Flag<int?> _seconds = new("--seconds N", "Stop after this long [10]");
    private readonly Flag<string> _cursor = new("--cursor CURSOR", "Go on where an earlier run stopped");
    private readonly FilterFlags _filters;

    public GrepCommand()
        : base("grep", "Find lines in the stored logs, latest log first", example: "-i 'out of memory' --branch main")
    {
        Add(_text);
        _filters = new FilterFlags(this).Add(Filter.OfJobRows).Add(
            new Filter("--result", "result", "Only jobs with this result, such as testfailed or busted"),
            new Filter("--log", "log_id", "Only the log with this id"));
        Add(_regex, _ignoreCase, _limit, _seconds, _cursor);
        Runs(GrepAsync);
    }

    private static void Print(Printer printer, JsonElement record)
    {
        if (printer.IsJson)
        {
            printer.JsonLine(record);
            return;
        }

        switch (record.Text("type"))
        {
            case "match":
                var place = $"{record.Text("job_name")}:{record.Text("log_id")}:{record.Text("line")}";
                printer.Line($"{place}:{record.Text("text")}");
                break;
            case "skipped":
                printer.Note($"Log {record.Text("log_id")} was not searched. {record.Text("cause")}");
                break;
            case "end" when !record.IsTrue("complete"):
                var progress = $"{record.Text("logs_searched")} logs searched, {record.Text("logs_left")} left";
                printer.Note($"Stopped early: {progress}. To go on, add --cursor {record.Text("next")}");
                break;
        }
    }

    private async Task<int> GrepAsync(ClientCall call)
    {
        (string, object?)[] parameters =
        [
            ("q", call.Get(_text)),
            ("regex", call.Get(_regex)),
            ("ignore_case", call.Get(_ignoreCase)),
            ("limit", call.Get(_limit)),
            ("seconds", call.Get(_seconds)),
            ("cursor", call.Get(_cursor)),
            .. _filters.Read(call.Parsed),
        ];
        var exitCode = ExitCodes.Failed;
        await foreach (var line in call.ReadLinesAsync(QueryPath.Of("grep", parameters)))
        {
            var record = JsonElement.Parse(line);
            Print(call.Printer, record);
            exitCode = record.Text("type") == "match" ? ExitCodes.Success : exitCode;
        }

        return exitCode;
    }
}
