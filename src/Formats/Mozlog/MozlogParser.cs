using Logherd.Formats.Input;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>Reads a raw structured log, or the errorsummary that is made from one.</summary>
internal sealed class MozlogParser : ILineParser
{
    private const int MaxBadLinesNamed = 5;

    private readonly ParsedLog _log;
    private readonly TestIds _ids;
    private readonly TestRuns _runs;
    private readonly HarnessErrors _errors;
    private readonly RecordLines _lines = new();
    private readonly RoutineRecords _routine = new();
    private readonly JsonMembers _frameMembers = new();
    private readonly List<long> _firstBadLines = [];
    private long _badLines;

    public MozlogParser(string format)
    {
        _log = new ParsedLog(format);
        _ids = new TestIds(_log);
        _runs = new TestRuns(_log);
        _errors = new HarnessErrors(_log);
    }

    private long Line => _lines.Number;

    public void Read(ReadOnlySpan<byte> lines)
    {
        _lines.Skip(_routine.Skip(ref lines));
        while (!lines.IsEmpty)
        {
            var kind = _lines.Read(Lines.Take(ref lines), out var record, out var action);
            if (kind == LineKind.Bad || (kind == LineKind.Record && !TryReadRecord(record, action)))
            {
                CountBadLine();
            }

            _lines.Skip(_routine.Skip(ref lines));
        }
    }

    public ParsedLog Finish()
    {
        _log.Lines = Line;
        _log.Subtests += _routine.Subtests;
        _runs.Finish();
        _errors.Finish(Line);
        if (_badLines == 1)
        {
            _log.Warn($"Line {_firstBadLines[0]} is not a whole mozlog record, and was passed over.");
        }
        else if (_badLines > 1)
        {
            var numbers = string.Join(", ", _firstBadLines) + (_badLines > MaxBadLinesNamed ? " and more" : "");
            _log.Warn($"{_badLines} lines are not whole mozlog records, and were passed over: lines {numbers}.");
        }

        return _log;
    }

    /// <returns>False when the record lacks a field that it cannot do without.</returns>
    private bool TryReadRecord(JsonFields record, ReadOnlySpan<byte> action)
    {
        if (action.SequenceEqual("test_status"u8))
        {
            return TryReadTestStatus(record);
        }

        if (action.SequenceEqual("test_start"u8))
        {
            return TryReadTestStart(record);
        }

        if (action.SequenceEqual("test_end"u8))
        {
            return TryReadTestEnd(record);
        }

        if (action.SequenceEqual("test_result"u8))
        {
            return TryReadSummaryResult(record);
        }

        var isLog = action.SequenceEqual("log"u8);
        if (!isLog && !action.SequenceEqual("process_output"u8))
        {
            ReadRareRecord(record, KeptText.Decode(action, null));
        }
        else if (!isLog || !_errors.Log(record, Line))
        {
            _routine.Learn(record, isSubtest: false);
        }

        return true;
    }

    private bool TryReadTestStart(JsonFields record)
    {
        if (_ids.Read(record) is not { } test)
        {
            return false;
        }

        _runs.Start(test, Line, record["time"u8].Number);
        return true;
    }

    private bool TryReadTestStatus(JsonFields record)
    {
        if (!record["test"u8].HasValue || !record["status"u8].HasValue)
        {
            return false;
        }

        _log.Subtests++;
        if (!record["expected"u8].HasValue)
        {
            _routine.Learn(record, isSubtest: true);
        }
        else if (_ids.Read(record) is { } test)
        {
            _runs.Judge(test, record["subtest"u8], record, Line);
        }

        return true;
    }

    private bool TryReadTestEnd(JsonFields record)
    {
        if (_ids.Read(record) is not { } test || Verdicts.Status(record["status"u8], _log) is not { } status)
        {
            return false;
        }

        _runs.Judge(test, default, record, Line);
        _runs.End(test, status, Line, record["time"u8].Number);
        return true;
    }

    private void ReadRareRecord(JsonFields record, string action)
    {
        switch (action)
        {
            case MozlogActions.SuiteStart:
                _errors.SuiteStart(Line);
                break;
            case MozlogActions.SuiteEnd:
                _errors.SuiteEnd();
                break;
            case MozlogActions.ShutdownFailure:
                _errors.ShutdownFailure(record["group"u8], record, Line);
                break;
            case MozlogActions.ValgrindError:
                _errors.Valgrind(record, Line);
                break;
            case MozlogActions.Lint:
                _errors.Lint(record, Line);
                break;
            case "group_result":
                _errors.GroupResult(record, Line);
                break;
            default:
                _runs.Fail(FailureOf(record, action), Line);
                break;
        }
    }

    private Failure? FailureOf(JsonFields record, string action) => action switch
    {
        MozlogActions.Crash => Verdicts.Crash(_ids.Read(record), record["signature"u8].Text(_log), CrashStack(record)),
        MozlogActions.AsanError => Verdicts.Crash(_ids.Read(record) ?? _runs.Latest, AsanSignature(record), null),
        MozlogActions.AssertionCount when _ids.Read(record) is { } test => Verdicts.Assertions(
            test, record["count"u8].Number, record["min_expected"u8].Number, record["max_expected"u8].Number),
        MozlogActions.LsanLeak => Verdicts.LsanLeak(record, _log),
        MozlogActions.LsanSummary => Verdicts.LsanSummary(record, _log),
        MozlogActions.MozleakTotal => Verdicts.LeakTotal(record, record["scope"u8].Text(_log), _log),
        _ => null,
    };

    // An errorsummary leaves out the tests that went well, so it gives failures but no results.
    private bool TryReadSummaryResult(JsonFields record)
    {
        if (_ids.Read(record) is not { } test || !record["status"u8].HasValue)
        {
            return false;
        }

        var subtest = record["subtest"u8];
        if (record["expected"u8].Is(record["status"u8].Content))
        {
            return true;
        }

        var message = subtest.HasValue ? null : record["message"u8].Text(_log);
        if (message is not null && Verdicts.IsAssertionsMessage(message))
        {
            _runs.Fail(Verdicts.Result(test, null, record, _log) with { Kind = FailureKinds.Assertions }, Line);
        }
        else
        {
            _runs.Judge(test, subtest, record, Line);
        }

        return true;
    }

    private string? CrashStack(JsonFields crash) =>
        crash["stackwalk_stdout"u8].Text(_log) ?? crash["java_stack"u8].Text(_log);

    // Spelled as the errorsummary spells it.
    private string AsanSignature(JsonFields error)
    {
        var function = error["function"u8].Text(_log);
        foreach (var frame in error["stack"u8].Objects(_frameMembers))
        {
            function = string.IsNullOrEmpty(function) ? frame["function"u8].Text(_log) : function;
        }

        var signature = $"AddressSanitizer: {error["kind"u8].Text(_log)}";
        return string.IsNullOrEmpty(function) ? signature : $"{signature} [@ {function}]";
    }

    private void CountBadLine()
    {
        if (_badLines++ < MaxBadLinesNamed)
        {
            _firstBadLines.Add(Line);
        }
    }
}
