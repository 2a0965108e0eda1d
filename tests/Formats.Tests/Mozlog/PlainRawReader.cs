using System.Text.Json;

namespace Logherd.Formats.Tests.Mozlog;

/// <summary>
/// The obvious way to read the results of a raw log: a document for each line, and searches of lists.
/// </summary>
internal sealed class PlainRawReader
{
    private readonly List<Run> _open = [];

    public PlainRawReader(string text)
    {
        var number = 0;
        foreach (var line in text.Split(["\r\n", "\n", "\r"], StringSplitOptions.TrimEntries))
        {
            number++;
            if (PlainJson.Parse(line) is { ValueKind: JsonValueKind.Object } record)
            {
                Read(record, number);
            }
            else if (line != "")
            {
                BadLines++;
            }
        }

        Failures.AddRange(_open.Where(run => run.WasStarted).Select(run => $"{run.Line} unfinished {run.Test}  "));
    }

    public List<TestResult> Results { get; } = [];

    public List<string> Failures { get; } = [];

    public List<long> ErrorLines { get; } = [];

    public int FlakyAttempts { get; private set; }

    public long Subtests { get; private set; }

    public long BadLines { get; private set; }

    private void Read(JsonElement record, int line)
    {
        var action = record.Text("action");
        var isError = record.Field("level") is null ? record.Text("status") == "FAIL" : record.Text("level") == "ERROR";
        if (action == "log" && isError)
        {
            ErrorLines.Add(line);
        }

        if (action is not ("test_start" or "test_status" or "test_end"))
        {
            return;
        }

        var test = record.Text("test");
        var status = record.Text("status")?.ToUpperInvariant();
        if (test is null || (action != "test_start" && status is null))
        {
            BadLines++;
            return;
        }

        var subsuite = record.Text("subsuite") is { Length: > 0 } name ? name : null;
        double? time = record.Field("time") is { ValueKind: JsonValueKind.Number } number ? number.GetDouble() : null;
        time = time is { } value && double.IsFinite(value) ? time : null;
        if (action == "test_start")
        {
            _open.Add(new Run(test, subsuite, line, WasStarted: true, time));
            return;
        }

        var run = _open.FindLast(run => run.Test == test && run.Subsuite == subsuite);
        if (IsUnexpected(record, status!))
        {
            if (run is null)
            {
                run = new Run(test, subsuite, line, WasStarted: false, null);
                _open.Add(run);
            }

            run.HasFailed = true;
            Failures.Add($"{line} result {test} {(action == "test_end" ? null : record.Text("subtest"))} {status}");
        }

        if (action == "test_status")
        {
            Subtests++;
            return;
        }

        _open.Remove(run!);
        var outcome = run is { HasFailed: true } ? Outcome.Failed : status == "SKIP" ? Outcome.Skipped : Outcome.Passed;
        var duration = time >= run?.Time ? time - run.Time : null;
        Results.Add(new TestResult(test, outcome, status!, duration) { Subsuite = subsuite });
    }

    private bool IsUnexpected(JsonElement result, string status)
    {
        if (result.Field("expected") is null)
        {
            return false;
        }

        var isTolerated = result.Field("known_intermittent") is { ValueKind: JsonValueKind.Array } list
            && list.EnumerateArray().Select(PlainJson.Text).Contains(status, StringComparer.OrdinalIgnoreCase);
        FlakyAttempts += isTolerated ? 1 : 0;
        return !isTolerated;
    }

    private sealed record Run(string Test, string? Subsuite, int Line, bool WasStarted, double? Time)
    {
        public bool HasFailed { get; set; }
    }
}
