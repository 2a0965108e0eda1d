using System.Runtime.InteropServices;
using System.Text.Json;
using Logherd.Formats.Input;

namespace Logherd.Formats.Mozlog;

/// <summary>Reads the results of a raw structured log.</summary>
internal sealed class RawLogParser : ILineParser
{
    private readonly ParsedLog _log = new(LogFormats.Mozlog);
    private readonly HashSet<string> _failing = [];

    public void Read(ReadOnlySpan<byte> lines)
    {
        while (!lines.IsEmpty)
        {
            var line = Lines.Take(ref lines);
            _log.Lines++;
            if (line.IndexOf("\"test_"u8) < 0)
            {
                continue;
            }

            try
            {
                using var record = JsonDocument.Parse(line.ToArray());
                ReadRecord(record.RootElement);
            }
            catch (JsonException)
            {
                _log.Warn($"Line {_log.Lines} is not JSON.");
            }
        }
    }

    public ParsedLog Finish() => _log;

    private void ReadRecord(JsonElement record)
    {
        var action = Text(record, "action");
        if (action is not ("test_status" or "test_end") || Text(record, "test") is not { } test)
        {
            return;
        }

        var status = Text(record, "status") ?? "";
        if (Text(record, "expected") is { } expected)
        {
            _failing.Add(test);
            _log.AddFailure(new Failure(FailureKinds.Result, test)
            {
                Subtest = Text(record, "subtest"),
                Status = status,
                Expected = expected,
                Message = Text(record, "message"),
                Line = _log.Lines,
            });
        }

        if (action == "test_status")
        {
            _log.Subtests++;
            return;
        }

        var outcome = _failing.Remove(test) ? Outcome.Failed : status == "SKIP" ? Outcome.Skipped : Outcome.Passed;
        _log.AddResult(new TestResult(test, outcome, status, null));
    }

    private string? Text(JsonElement record, string name) =>
        record.ValueKind == JsonValueKind.Object
        && record.TryGetProperty(name, out var value)
        && value.ValueKind == JsonValueKind.String
            ? JsonStrings.Decode(JsonMarshal.GetRawUtf8Value(value)[1..^1], _log)
            : null;
}
