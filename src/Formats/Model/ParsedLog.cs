namespace Logherd.Formats;

/// <summary>All that was learnt from one log or report, whatever its format.</summary>
internal sealed partial class ParsedLog(string format)
{
    /// <summary>One of <see cref="LogFormats"/>.</summary>
    public string Format { get; set; } = format;

    /// <summary>Each run of a test that came to an end, in file order.</summary>
    public List<TestResult> Results { get; } = [];

    public long Subtests { get; set; }

    public int Passed => Results.Count(result => result.Outcome == Outcome.Passed);

    public int Failed => Results.Count(result => result.Outcome == Outcome.Failed);

    public int Skipped => Results.Count(result => result.Outcome == Outcome.Skipped);

    public List<Failure> Failures { get; } = [];

    /// <summary>Failed attempts that the runner itself forgave: a pass on retry, or a known intermittent.</summary>
    public List<Failure> FlakyAttempts { get; } = [];

    /// <summary>The run went wrong outside any test: a build error, a bail-out, a failed step.</summary>
    public bool Broken { get; set; }

    /// <summary>What was wrong with the file itself, such as a bad line or a cap that was hit.</summary>
    public List<string> Warnings { get; } = [];

    public List<ErrorLine> Errors { get; } = [];

    public bool ErrorsTruncated { get; set; }

    /// <summary>Up to three lines to read first, best first.</summary>
    public List<ErrorLine> Causes { get; } = [];

    /// <summary>Every reason that it gives for failing, each of which needs an excuse of its own.</summary>
    public List<LogCause> AllCauses { get; } = [];

    /// <summary>Where it first shows that the run stopped before all its tests had run.</summary>
    public LogCause? EarlyStop { get; private set; }

    public List<LogStep> Steps { get; } = [];

    public List<Metric> Metrics { get; } = [];

    public Dictionary<string, string> Header { get; } = [];

    public List<JobDetail> Details { get; } = [];

    /// <summary>The number of lines, or 0 for a format that is not read by lines.</summary>
    public long Lines { get; set; }
}
