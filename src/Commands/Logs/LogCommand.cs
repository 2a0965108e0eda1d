using System.CommandLine;
using System.Text.Json;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Logs;

/// <summary><c>logherd log</c> prints lines of a stored log, and <c>logherd logs</c> lists the logs.</summary>
internal sealed class LogCommand : ClientCommand
{
    private const int LinesInRequest = 10_000;

    private readonly Argument<long> _id = new("ID") { Description = "The log, as 'logs', 'search' and 'grep' give it" };
    private readonly Option<long?> _from = new("--from")
    {
        Description = "The first line; -20 gives the last 20 [1]",
        HelpName = "LINE",
    };
    private readonly Option<long?> _count = new("--count")
    {
        Description = "How many lines [to the end]",
        HelpName = "N",
    };
    private readonly Option<bool> _numbers = new("--numbers", "-n") { Description = "Put its number before each line" };

    public LogCommand()
        : base("log", "Print a range of a stored log's lines")
    {
        Arguments.Add(_id);
        Array.ForEach<Option>([_from, _count, _numbers], Options.Add);
        Runs(PrintAsync);
    }

    public static Command List() =>
        new ListCommand(
            "logs",
            "List logs, latest first",
            "logs",
            "id",
            "revision",
            "job_name",
            "name",
            "parse_status",
            "format",
            "lines",
            "error")
            .Filter("--revision", "revision", "Only this push; the start of its revision will do")
            .Filter("--job", "job_name", "Only jobs of this name")
            .Filter("--guid", "job_guid", "Only the job with this guid")
            .Filter("--status", "parse_status", "Only live, pending, parsed, failed, blocked or skipped logs");

    /// <summary>Tabs are the only control codes that a log needs in order to be read.</summary>
    public static string PlainText(JsonElement line)
    {
        var cells = ColourCodes.Remove(Column.FieldText(line, "text")).Split('\t').Select(cell => TerminalText.Line(cell));
        return string.Join('\t', cells) + (line.GetProperty("cut").GetBoolean() ? "…" : "");
    }

    private async Task<int> PrintAsync(ClientCall call)
    {
        var from = call.Parsed.GetValue(_from) ?? 1;
        var left = call.Parsed.GetValue(_count) ?? long.MaxValue;
        while (true)
        {
            var path = QueryPath.Of(
                $"logs/{call.Parsed.GetValue(_id)}/lines",
                ("from", from),
                ("count", Math.Min(left, LinesInRequest)));
            var answer = await call.GetAsync(path);
            var lines = answer.GetProperty("lines").EnumerateArray().ToList();
            await call.CommandEnvironment.Output.WriteAsync(
                string.Concat(lines.Select(line => Show(call, line) + Environment.NewLine)));
            left -= lines.Count;

            var meta = answer.GetProperty("meta");
            if (left == 0 || meta.GetProperty("next").ValueKind == JsonValueKind.Null)
            {
                if (meta.GetProperty("warning").GetString() is { } warning)
                {
                    call.Printer.Note(warning);
                }

                return ExitCodes.Success;
            }

            from = meta.GetProperty("next").GetInt64();
        }
    }

    private string Show(ClientCall call, JsonElement line)
    {
        if (call.Printer.IsJson)
        {
            return Json.Write(line);
        }

        var number = call.Parsed.GetValue(_numbers) ? $"{line.GetProperty("line")}\t" : "";
        return number + PlainText(line);
    }
}
