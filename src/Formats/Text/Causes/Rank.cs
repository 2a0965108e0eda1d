namespace Logherd.Formats.Text;

/// <summary>How much a line says about why a run failed. The number is its score before its place is weighed.</summary>
internal enum Rank
{
    None = 0,

    /// <summary>Says only that something failed, like an exit code.</summary>
    Exit = 1,

    /// <summary>No rule knows it, but it is the last thing that a failed command printed.</summary>
    LastOutput = 25,

    /// <summary>Counts failures, or names the task that failed.</summary>
    Summary = 40,

    /// <summary>No rule knows it, but it sounds like trouble and a failed command printed it near its end.</summary>
    Hint = 45,

    /// <summary>An error message or an exception. Passing runs print these too.</summary>
    Message = 65,

    /// <summary>Marks a test as failed in a list. Its runner gives the reason elsewhere.</summary>
    Mark = 72,

    /// <summary>
    /// A tool's own account of what stopped it: a compiler's error, a failed test, a missing package.
    /// </summary>
    Diagnosis = 85,

    /// <summary>The project's own rule calls it an error.</summary>
    Project = 200,
}
