using System.Text.Json;

namespace Logherd.Commands.Logs;

/// <summary>Prints the lines of a job's steps that it has not printed yet.</summary>
internal sealed class JobFollower(ClientCall call, string guid, string? stepName, int? lastLines)
{
    private readonly string _path = $"jobs/{Uri.EscapeDataString(guid)}";
    private readonly Dictionary<long, long> _nextLines = [];
    private bool _hasLooked;
    private long? _shownLogId;

    public bool HasFoundStep => _nextLines.Count > 0;

    /// <returns>Whether the job has ended, and all its lines are printed.</returns>
    public async Task<bool> PrintNewsAsync()
    {
        // The job is read first, so that no step can begin unseen before it ends.
        var job = await call.GetAsync(_path);
        var stepsPath = QueryPath.Of(
            $"{_path}/steps", ("key__ne", ""), ("name", stepName), ("limit", ApiLimits.MaxStepsPerJob));
        var steps = (await call.GetAsync(stepsPath)).Items("steps");
        foreach (var step in steps)
        {
            await PrintAsync(step);
        }

        _hasLooked = true;
        return job.Text("state") == JobStates.Completed
            && !steps.Exists(step => step.IsTrue("running"));
    }

    private async Task PrintAsync(JsonElement step)
    {
        var (logId, total) = (step.Number("log_id"), step.Number("last_line"));
        _nextLines.TryAdd(logId, _hasLooked || lastLines is null ? 1 : Math.Max(total - lastLines.Value + 1, 1));
        while (_nextLines[logId] <= total)
        {
            var linesPath = QueryPath.Of(
                $"logs/{logId}/lines", ("from", _nextLines[logId]), ("count", LogCommand.LinesInRequest));
            var lines = (await call.GetAsync(linesPath)).Items("lines");
            if (lines.Count == 0)
            {
                return;
            }

            var name = step.Text("name");
            var heading = call.Printer.IsJson || _shownLogId == logId
                ? []
                : new[] { $"==> {TerminalText.Line(name)} <==" };
            var shown = heading.Concat(lines.Select(line => Show(name, logId, line)));
            await call.CommandEnvironment.Output.WriteAsync(
                string.Concat(shown.Select(line => line + Environment.NewLine)));
            _shownLogId = logId;
            _nextLines[logId] += lines.Count;
        }
    }

    private string Show(string step, long logId, JsonElement line) => call.Printer.IsJson
        ? Json.Write(new
        {
            step,
            logId,
            Line = line.GetProperty("line"),
            Text = line.GetProperty("text"),
            Cut = line.GetProperty("cut"),
        })
        : LogCommand.PlainText(line);
}
