using System.Text.Json;

namespace Logherd.Commands.Logs;

/// <summary><c>logherd log</c>: prints lines of a stored log.</summary>
internal sealed class LogCommand : ClientCommand
{
    public const int LinesInRequest = 10_000;

    private readonly Operand<long> _id = new("ID", "The log, as 'logs', 'search' and 'grep' give it");
    private readonly Flag<long?> _from = new("--from LINE", "The first line; -20 gives the last 20 [1]");
    private readonly Flag<long?> _count = new("--count N", "How many lines [to the end]");
    private readonly Flag<bool> _numbers = new("--numbers, -n", "Put its number before each line");

    public LogCommand()
        : base("log", "Print a range of a stored log's lines", example: "42 --from -20")
    {
        Add(_id, _from, _count, _numbers);
        Runs(PrintAsync);
    }

    /// <summary>Tabs are the only control codes that a log needs in order to be read.</summary>
    public static string PlainText(JsonElement line)
    {
        var cells = ColourCodes.Remove(line.Text("text")).Split('\t').Select(cell => TerminalText.Line(cell));
        return string.Join('\t', cells) + (line.IsTrue("cut") ? "…" : "");
    }

    private async Task<int> PrintAsync(ClientCall call)
    {
        var from = call.Get(_from) ?? 1;
        var left = call.Get(_count) ?? long.MaxValue;
        while (true)
        {
            var path = QueryPath.Of(
                $"logs/{call.Get(_id)}/lines",
                ("from", from),
                ("count", Math.Min(left, LinesInRequest)));
            var answer = await call.GetAsync(path);
            var lines = answer.Items("lines");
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

            from = meta.Number("next");
        }
    }

    private string Show(ClientCall call, JsonElement line)
    {
        if (call.Printer.IsJson)
        {
            return Json.Write(line);
        }

        var number = call.Get(_numbers) ? $"{line.GetProperty("line")}\t" : "";
        return number + PlainText(line);
    }
}
