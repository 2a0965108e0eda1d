namespace Logherd.Formats.Mozlog;

/// <summary>Follows each run of a test from its start to its end, and gives the log its results and failures.</summary>
internal sealed class TestRuns(ParsedLog log)
{
    private readonly Dictionary<TestId, Run> _running = [];

    // For tests that have failed: the line on which their last clean run began, or 0 without one.
    private readonly Dictionary<TestId, long> _lastPassOfFailed = [];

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
        _lastPassOfFailed.TryAdd(test, 0);
        RunOf(test, line).HadAnyFailure = true;
    }

    /// <summary>Ends the latest run of a test and adds its result.</summary>
    public void End(TestId test, string status, long line, double? time)
    {
        var run = Pop(test);
        var outcome = Verdicts.OutcomeOf(status, run is { HadUnexpected: true });
        var duration = time - run?.StartTime;
        var isUsable = duration is >= 0 and < double.PositiveInfinity;
        log.AddResult(new TestResult(test.Name, outcome, status, isUsable ? duration : null) { Subsuite = test.Subsuite });

        var isCleanPass = outcome == Outcome.Passed && run is not { HadAnyFailure: true };
        if (isCleanPass && (run?.Earlier is not null || _lastPassOfFailed.ContainsKey(test)))
        {
            _lastPassOfFailed[test] = run?.Line ?? line;
        }
    }

    /// <summary>Reports the tests that never ended, and marks the failures that a later run made good.</summary>
    public void Finish()
    {
        var unfinished = _running.SelectMany(entry => StartedRuns(entry.Value).Select(run => (entry.Key, run.Line)));
        foreach (var (test, line) in unfinished.OrderBy(run => run.Line))
        {
            log.AddFailure(Verdicts.Unfinished(test) with { Line = line });
        }

        for (var index = 0; index < log.Failures.Count; index++)
        {
            var failure = log.Failures[index];
            var test = new TestId(failure.Test ?? "", failure.Subsuite);
            if (failure.Test is not null && _lastPassOfFailed.GetValueOrDefault(test) > failure.Line)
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
        _running.GetValueOrDefault(test) ?? Push(test, line, wasStarted: false, null);

    private Run Push(TestId test, long line, bool wasStarted, double? time)
    {
        var run = new Run(line, wasStarted, time, _running.GetValueOrDefault(test));
        _running[test] = run;
        return run;
    }

    private Run? Pop(TestId test)
    {
        if (_running.Remove(test, out var run) && run.Earlier is { } earlier)
        {
            _running[test] = earlier;
        }

        if (Latest == test)
        {
            Latest = null;
        }

        return run;
    }

    /// <param name="line">Where the run began.</param>
    /// <param name="wasStarted">False for a run that is known only from a failure.</param>
    /// <param name="startTime">Milliseconds on the log's clock.</param>
    /// <param name="earlier">A run of the same test that had not ended when this one began.</param>
    private sealed class Run(long line, bool wasStarted, double? startTime, Run? earlier)
    {
        public long Line => line;

        public bool WasStarted => wasStarted;

        public double? StartTime => startTime;

        public Run? Earlier => earlier;

        public bool HadUnexpected { get; set; }

        public bool HadAnyFailure { get; set; }
    }
}
