using System.Text;

namespace Logherd.Commands.Analytics;

/// <summary>What must have run, and which gate says so. The names are those of the server's request.</summary>
internal sealed record GateQuestion(string[] Expect, string[] Need)
{
    public string? Gate { get; init; }

    public string? Tested { get; init; }

    public string? Workflow { get; init; }

    public string? Run { get; init; }

    public long? Attempt { get; init; }

    public bool LogsOnly { get; init; }

    public string AddTo(string path) => QueryPath.Of(
        path,
        [
            .. Expect.Select(job => ("expect", (object?)job)),
            .. Need.Select(need => ("need", (object?)need)),
            ("gate", Gate),
            ("tested", Tested),
            ("workflow", Workflow),
            ("run", Run),
            ("attempt", Attempt),
            ("logs_only", LogsOnly ? "true" : null),
        ]);
}

/// <summary>
/// The options by which a gate learns what must have run. An empty value is an error, since a script's unset variable
/// must not leave the gate expecting nothing.
/// </summary>
internal sealed class GateOptions
{
    private const string Skipped = "skipped";
    private static readonly string[] Results = ["success", "failure", "cancelled", Skipped];

    private readonly Flag<string[]> _expect = new("--expect JOB", "A job that must have reported; may be repeated");
    private readonly Flag<string> _needs = new("--needs JSON", "How the other jobs ended, as GitHub's toJSON(needs)");
    private readonly Flag<string[]> _allowSkipped =
        new("--allow-skipped JOB", "A job in --needs that may have been skipped; may be repeated");

    private readonly Flag<bool> _logsOnly =
        new("--logs-only", "Do not wait for unfinished jobs, as when the gate runs inside one");

    public GateOptions(ToolCommand command) => command.Add(_expect, _needs, _allowSkipped, _logsOnly);

    public bool HasNeeds(ClientCall call) => call.Get(_needs) is not null;

    public GateQuestion Read(ClientCall call, string revision)
    {
        var expected = (call.Get(_expect) ?? []).Select(job => job.Trim()).ToArray();
        if (expected.Contains(""))
        {
            throw new UsageException("--expect needs the name of a job.");
        }

        return new GateQuestion(expected, ReadNeeds(call))
        {
            Gate = call.Build.JobName,
            Tested = call.Build.About(revision).Tested,
            Workflow = call.Build.Workflow,
            Run = call.Build.Run,
            Attempt = call.Build.Attempt,
            LogsOnly = call.Get(_logsOnly),
        };
    }

    private static List<(string Job, string Result)> ParseNeeds(string json)
    {
        try
        {
            var needs = JsonInput.Parse(Encoding.UTF8.GetBytes(json), "It") with { Path = "needs" };
            return [.. needs.RequireObject().Fields().Select(need => (need.Name, ReadResult(need.Value["result"])))];
        }
        catch (ProblemException fault)
        {
            throw new UsageException($"--needs must be GitHub's toJSON(needs). {fault.Message}");
        }

        static string ReadResult(JsonInput field) => field.Text() is { } result && Results.Contains(result)
            ? result
            : throw field.Invalid($"must be one of {string.Join(", ", Results)}");
    }

    private string[] ReadNeeds(ClientCall call)
    {
        var maySkip = call.Get(_allowSkipped) ?? [];
        if (call.Get(_needs) is not { } json)
        {
            return maySkip.Length == 0 ? [] : throw new UsageException("--allow-skipped needs --needs.");
        }

        var needs = ParseNeeds(json);
        if (needs.Count == 0)
        {
            throw new UsageException("--needs names no job. List the jobs under the 'needs' of the gate's own job.");
        }

        needs.RemoveAll(need => need.Result == Skipped && maySkip.Contains(need.Job));
        return [.. needs.Select(need => $"{need.Job}={need.Result}")];
    }
}
