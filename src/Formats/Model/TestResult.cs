namespace Logherd.Formats;

/// <summary>How a run of a test counts. The numbers are stored.</summary>
internal enum Outcome
{
    Passed = 0,
    Failed = 1,
    Skipped = 2,
}

/// <summary>One run of one test. A log may hold millions, so what they have in common is shared.</summary>
internal readonly record struct TestResult
{
    private readonly double _durationMs;
    private readonly Ending _ending;

    public TestResult(string test, Outcome outcome, string status, double? durationMs)
    {
        Test = test;
        _ending = Ending.Of(outcome, status);
        DurationMs = durationMs;
    }

    private TestResult(in TestResult result, Ending ending)
    {
        this = result;
        _ending = ending;
    }

    /// <summary>The name that identifies the test from one run to the next.</summary>
    public string Test { get; init; }

    /// <summary>How it counts. An expected failure passed; a test with a failed subtest failed.</summary>
    public Outcome Outcome => _ending.Outcome;

    /// <summary>The runner's verdict in capitals, such as OK, FAIL or TIMEOUT.</summary>
    public string Status
    {
        get => _ending.Status;
        init => _ending = value == Status ? _ending : _ending with { Status = value };
    }

    /// <summary>Null where the file gives no usable duration.</summary>
    public double? DurationMs
    {
        get => double.IsNaN(_durationMs) ? null : _durationMs;
        init => _durationMs = value ?? double.NaN;
    }

    /// <summary>The variant of the run, which makes the same name another test.</summary>
    public string? Subsuite
    {
        get => _ending.Subsuite;
        init => _ending = value == Subsuite ? _ending : _ending with { Subsuite = value };
    }

    /// <summary>How many times the runner tried before it gave this result.</summary>
    public int Attempts
    {
        get => _ending.Attempts;
        init => _ending = value == Attempts ? _ending : _ending with { Attempts = value };
    }

    /// <summary>Names or paths of the files that the test attached.</summary>
    public IReadOnlyList<string>? Attachments
    {
        get => _ending.Attachments;
        init => _ending = value == Attachments ? _ending : _ending with { Attachments = value };
    }

    private sealed record Ending(Outcome Outcome, string Status)
    {
        public static readonly Ending Ok = new(Outcome.Passed, "OK");
        public static readonly Ending Pass = new(Outcome.Passed, "PASS");

        public string? Subsuite { get; init; }

        public int Attempts { get; init; } = 1;

        public IReadOnlyList<string>? Attachments { get; init; }

        public static Ending Of(Outcome outcome, string status) => (outcome, status) switch
        {
            (Outcome.Passed, "OK") => Ok,
            (Outcome.Passed, "PASS") => Pass,
            _ => new Ending(outcome, status),
        };
    }

    /// <summary>Lets the results of one log that ended alike hold one object between them.</summary>
    public sealed class Pool
    {
        private readonly HashSet<Ending> _known = [];

        public TestResult Share(in TestResult result)
        {
            var ending = result._ending;
            var isShared = ReferenceEquals(ending, Ending.Ok) || ReferenceEquals(ending, Ending.Pass);
            if (isShared || ending.Attachments is not null)
            {
                return result;
            }

            if (_known.TryGetValue(ending, out var known))
            {
                return new TestResult(result, known);
            }

            _known.Add(ending);
            return result;
        }
    }
}
