using System.CommandLine;
using System.Text.Json;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Logs;

/// <summary><c>logherd grep</c>: searches the raw logs, and prints matches as the server finds them.</summary>
internal sealed class GrepCommand : ClientCommand
{
    private readonly Argument<string> _text = new("TEXT") { Description = "What a line must hold" };
    private readonly Option<bool> _regex = new("--regex", "-E")
    {
        Description = "TEXT is a regular expression, run without backtracking",
    };
    private readonly Option<bool> _ignoreCase = new("--ignore-case", "-i")
    {
        Description = "Upper and lower case are the same",
    };
    private readonly Option<int?> _limit = new("--limit")
    {
        Description = "Stop after this many matches [1000]",
        HelpName = "N",
    };
    private readonly Option<int?> _seconds = new("--seconds")
    {
        Description = "Stop after this long [10]",
        HelpName = "N",
    };
    private readonly Option<string> _cursor = new("--cursor") { Description = "Go on where an earlier run stopped" };
    private readonly FilterFlags _filters;

    public GrepCommand()
        : base("grep", "Find lines in the stored logs, latest log first")
    {
        Arguments.Add(_text);
        _filters = new FilterFlags(this).AddJobFlags()
            .Add("--result", "result", "Only jobs with this result, such as testfailed or busted")
            .Add("--log", "log_id", "Only the log with this id");
        foreach (var option in new Option[] { _regex, _ignoreCase, _limit, _seconds, _cursor })
        {
            Options.Add(option);
        }

        Runs(GrepAsync);
    }

    private static void Print(Printer printer, JsonElement record)
    {
        if (printer.IsJson)
        {
            printer.JsonLine(record);
            return;
        }

        switch (Field("type"))
        {
            case "match":
                printer.Line($"{Field("job_name")}:{Field("log_id")}:{Field("line")}:{Field("text")}");
                break;
            case "skipped":
                printer.Note($"Log {Field("log_id")} was not searched. {Field("cause")}");
                break;
            case "end" when !record.GetProperty("complete").GetBoolean():
                var progress = $"{Field("logs_searched")} logs searched, {Field("logs_left")} left";
                printer.Note($"Stopped early: {progress}. To go on, add --cursor {Field("next")}");
                break;
        }

        string Field(string name) => Column.FieldText(record, name);
    }

    private async Task<int> GrepAsync(ClientCall call)
    {
        var parsed = call.Parsed;
        (string, object?)[] parameters =
        [
            ("q", parsed.GetRequiredValue(_text)),
            ("regex", parsed.GetValue(_regex)),
            ("ignore_case", parsed.GetValue(_ignoreCase)),
            ("limit", parsed.GetValue(_limit)),
            ("seconds", parsed.GetValue(_seconds)),
            ("cursor", parsed.GetValue(_cursor)),
            .. _filters.Read(parsed),
        ];
        var exitCode = ExitCodes.Failed;
        await foreach (var line in call.ReadLinesAsync(QueryPath.Of("grep", parameters)))
        {
            var record = JsonElement.Parse(line);
            Print(call.Printer, record);
            exitCode = Column.FieldText(record, "type") == "match" ? ExitCodes.Success : exitCode;
        }

        return exitCode;
    }
}
