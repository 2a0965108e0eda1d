using Logherd.Formats.Input;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>Reads the report of the web-platform-tests runner, one test at a time.</summary>
internal sealed class WptReportReader
{
    private readonly ParsedLog _log = new(LogFormats.WptReport);
    private readonly JsonCursor _json;
    private readonly TestIds _ids;
    private readonly JsonMembers _innerMembers = new();

    // For tests that have failed: where in the list of failures those are that no later run has made good.
    private readonly Dictionary<TestId, List<int>> _standingFailures = [];

    private WptReportReader(JsonCursor json)
    {
        _json = json;
        _ids = new TestIds(_log);
    }

    public static bool Recognises(ReadOnlySpan<byte> head) => WptReportDetection.FindStart(head) >= 0;

    public static ParsedLog Read(LogInput content)
    {
        var banner = content.Head[..WptReportDetection.FindStart(content.Head)];
        var firstLine = banner.Count((byte)'\n') + 1;
        content.Skip(banner.Length);
        using var json = new JsonCursor(content, firstLine);
        return new WptReportReader(json).ReadSuites();
    }

    private ParsedLog ReadSuites()
    {
        do
        {
            foreach (var name in _json.Members())
            {
                ReadSuiteMember(name);
            }
        }
        while (FindNextSuite());

        return _log;
    }

    private bool FindNextSuite()
    {
        // Reports that were joined may have a byte-order mark at each seam.
        const int FirstByteOfMark = 0xEF;
        if (_json.Peek() is not (-1 or '{' or FirstByteOfMark))
        {
            _log.Warn($"Text outside the report, at line {_json.Line}, was passed over.");
        }

        return _json.SkipTo('{');
    }

    private void ReadSuiteMember(string name)
    {
        if (name == "results")
        {
            foreach (var line in _json.Items())
            {
                ReadResult(line);
            }
        }
        else if (name == "lsan_leaks")
        {
            foreach (var line in _json.Items())
            {
                ReadLsanLeak(line);
            }
        }
        else if (name == "mozleak")
        {
            foreach (var scope in _json.Members())
            {
                ReadLeakTotals(scope);
            }
        }
    }

    private void ReadLsanLeak(long line)
    {
        if (_json.TakeFields() is { Members.IsEmpty: false } leak)
        {
            Add(Verdicts.LsanLeak(leak, _log), line);
        }
    }

    private void ReadLeakTotals(string scope)
    {
        var line = _json.Line;
        foreach (var total in _json.TakeFields()["total"u8].Objects(_innerMembers))
        {
            Add(Verdicts.LeakTotal(total, scope, _log), line);
        }
    }

    private void ReadResult(long line)
    {
        var result = _json.TakeFields();
        if (_ids.Read(result) is not { } test)
        {
            _log.Warn($"A result at line {line} names no test, and was passed over.");
            return;
        }

        var firstFailure = _log.Failures.Count;
        var hadUnexpected = ReadSubtests(test, result, line);
        var asserts = _innerMembers.Read(result["asserts"u8]);
        var count = asserts["count"u8].Number;
        Add(Verdicts.Assertions(test, count, asserts["min"u8].Number, asserts["max"u8].Number), line);
        if (Verdicts.Status(result["status"u8], _log) is not { Length: > 0 } status)
        {
            Add(Verdicts.Unfinished(test), line);
            TrackRetries(test, firstFailure, Outcome.Failed);
            return;
        }

        hadUnexpected |= Judge(test, default, result, line);
        var outcome = Verdicts.OutcomeOf(status, hadUnexpected);
        double? duration = result["duration"u8].Number is >= 0 and var usable ? usable : null;
        _log.AddResult(new TestResult(test.Name, outcome, status, duration) { Subsuite = test.Subsuite });
        TrackRetries(test, firstFailure, outcome);
    }

    private bool ReadSubtests(TestId test, JsonFields result, long line)
    {
        var hadUnexpected = false;
        foreach (var subtest in result["subtests"u8].Objects(_innerMembers))
        {
            _log.Subtests++;
            hadUnexpected |= Judge(test, subtest["name"u8], subtest, line);
        }

        return hadUnexpected;
    }

    private bool Judge(TestId test, JsonValue subtest, JsonFields result, long line) =>
        Verdicts.Judge(test, subtest, result, line, _log) is { } failure && Add(failure, line);

    private bool Add(Failure? failure, long line)
    {
        if (failure is not null)
        {
            _log.AddFailure(failure with { Line = line });
        }

        return failure is not null;
    }

    private void TrackRetries(TestId test, int firstFailure, Outcome outcome)
    {
        if (_log.Failures.Count > firstFailure)
        {
            _standingFailures.TryAdd(test, []);
            _standingFailures[test].AddRange(Enumerable.Range(firstFailure, _log.Failures.Count - firstFailure));
        }
        else if (outcome == Outcome.Passed && _standingFailures.Remove(test, out var indexes))
        {
            indexes.ForEach(index => _log.Failures[index] = _log.Failures[index] with { PassedOnRetry = true });
        }
    }
}
