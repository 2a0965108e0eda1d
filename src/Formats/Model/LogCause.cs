namespace Logherd.Formats;

/// <summary>A line that is a reason for a run to have failed, whatever other reasons it has.</summary>
/// <param name="Line">Its number, counting from 1.</param>
/// <param name="Text">The line as it is shown.</param>
/// <param name="Kind">One of <see cref="CauseKinds"/>.</param>
internal sealed record LogCause(long Line, string Text, string Kind);

/// <summary>The kinds of cause, as they are stored.</summary>
internal static class CauseKinds
{
    /// <summary>A tool's own account of a fault: a compiler's error, a lint error, a coverage threshold.</summary>
    public const string Error = "error";

    /// <summary>Names a test that failed.</summary>
    public const string Test = "test";

    /// <summary>Belongs to a failed test that it need not name: an assertion, or what the test printed.</summary>
    public const string Detail = "detail";

    /// <summary>An error message that came after the tests or, if none failed, near the end.</summary>
    public const string Message = "message";

    /// <summary>No rule knows it, but it sounds like trouble and is among the last things that were printed.</summary>
    public const string Hint = "hint";

    /// <summary>The runner says that it stopped before it had run all the tests.</summary>
    public const string Stop = "stop";
}
