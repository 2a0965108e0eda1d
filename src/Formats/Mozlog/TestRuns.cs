using System.Runtime.InteropServices;
using Logherd.Formats.Json;

namespace Logherd.Formats.Mozlog;

/// <summary>Follows each run of a test from its start to its end, and gives the log its results and failures.</summary>
internal sealed class TestRuns(ParsedLog log)
{
    private readonly Dictionary<string, Run> _running = [];

    // For tests that have failed: the line on which their last clean run began, or 0 without one.
    private readonly Dictionary<string, long> _lastPassOfFailed = [];

    /// <summary>The test that started last, if it is still running.</summary>
    public TestId? Latest { get; private set; }

    public void Start(TestId test, long line, double? time)
    {
        Push(test, line, wasStarted: true, time);
        Latest = test;
    }

    /// <summary>Takes the result of a subtest, or with no subtest that of the test.</summary>
    public void Judge(TestId test, JsonValue subtest, JsonFields result, long line)
    {
        if (Verdicts.Judge(test, subtest, result, line, log) is not { } failure)
        {
            return;
        }

        RunOf(test, line).HadUnexpected = true;
        Fail(failure, line);
    }

    /// <summary>Adds a failure of any kind; null adds nothing.</summary>
    public void Fail(Failure? failure, long line)
    {
        if (failure is null || !log.AddFailure(failure with { Line = line }) || failure.Test is null)
        {
            return;
        }

        var test = new TestId(failure.Test, failure.Subsuite);
        _lastPassOfFailed.TryAdd(test.Key, 0);
        RunOf(test, line).HadAnyFailure = true;
    }

    /// <summary>Ends the latest run of a test and adds its result.</summary>
    public void End(TestId test, string status, long line, double? time)
    {
        var run = Pop(test);
        var outcome = Verdicts.OutcomeOf(status, run is { HadUnexpected: true });
        var elapsed = time - run?.StartTime;
        var duration = elapsed is >= 0 and < double.PositiveInfinity ? elapsed : null;
        log.AddResult(new TestResult(test.Name, outcome, status, duration) { Subsuite = test.Subsuite });

        var isCleanPass = outcome == Outcome.Passed && run is not { HadAnyFailure: true };
        if (isCleanPass && (run?.Earlier is not null || _lastPassOfFailed.ContainsKey(test.Key)))
        {
            _lastPassOfFailed[test.Key] = run?.Line ?? line;
        }
    }

    /// <summary>Reports the tests that never ended, and marks the failures that a later run made good.</summary>
    public void Finish()
    {
        foreach (var run in _running.Values.SelectMany(StartedRuns).OrderBy(run => run.Line))
        {
            log.AddFailure(Verdicts.Unfinished(run.Test) with { Line = run.Line });
        }

        for (var index = 0; index < log.Failures.Count; index++)
        {
            var failure = log.Failures[index];
            var test = new TestId(failure.Test ?? "", failure.Subsuite);
            if (failure.Test is not null && _lastPassOfFailed.GetValueOrDefault(test.Key) > failure.Line)
            {
                log.Failures[index] = failure with { PassedOnRetry = true };
            }
        }
    }

    private static IEnumerable<Run> StartedRuns(Run latest)
    {
        for (var run = latest; run is not null; run = run.Earlier)
        {
            if (run.WasStarted)
            {
                yield return run;
            }
        }
    }

    private Run RunOf(TestId test, long line) =>
        _running.GetValueOrDefault(test.Key) ?? Push(test, line, wasStarted: false, null);

    private Run Push(TestId test, long line, bool wasStarted, double? time)
    {
        ref var latest = ref CollectionsMarshal.GetValueRefOrAddDefault(_running, test.Key, out _);
        latest = new Run(test, line, wasStarted, time, earlier: latest);
        return latest;
    }

    private Run? Pop(TestId test)
    {
        if (_running.Remove(test.Key, out var run) && run.Earlier is { } earlier)
        {
            _running[test.Key] = earlier;
        }

        if (Latest == test)
        {
            Latest = null;
        }

        return run;
    }

    /// <param name="test">What runs.</param>
    /// <param name="line">Where the run began.</param>
    /// <param name="wasStarted">False for a run that is known only from a failure.</param>
    /// <param name="startTime">Milliseconds on the log's clock.</param>
    /// <param name="earlier">A run of the same test that had not ended when this one began.</param>
    private sealed class Run(TestId test, long line, bool wasStarted, double? startTime, Run? earlier)
    {
        public TestId Test => test;

        public long Line => line;

        public bool WasStarted => wasStarted;

        public double? StartTime => startTime;

        public Run? Earlier => earlier;

        public bool HadUnexpected { get; set; }

        public bool HadAnyFailure { get; set; }
    }
}
