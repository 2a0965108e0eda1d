namespace Logherd.Formats;

/// <summary>How a run of a test counts. The numbers are stored.</summary>
internal enum Outcome
{
    Passed = 0,
    Failed = 1,
    Skipped = 2,
}

/// <summary>One run of one test.</summary>
/// <param name="Test">The name that identifies the test from one run to the next.</param>
/// <param name="Outcome">How it counts. An expected failure passed; a test with a failed subtest failed.</param>
/// <param name="Status">The runner's verdict in capitals, such as OK, FAIL or TIMEOUT.</param>
/// <param name="DurationMs">Null where the file gives no usable duration.</param>
internal readonly record struct TestResult(string Test, Outcome Outcome, string Status, double? DurationMs)
{
    /// <summary>The variant of the run, which makes the same name another test.</summary>
    public string? Subsuite { get; init; }

    /// <summary>How many times the runner tried before it gave this result.</summary>
    public int Attempts { get; init; } = 1;

    /// <summary>Names or paths of the files that the test attached.</summary>
    public IReadOnlyList<string>? Attachments { get; init; }
}
