namespace Logherd.Formats.Reports;

/// <summary>How a case ended: how it counts, and the word that is shown for it.</summary>
internal sealed record Verdict(Outcome Outcome, string Status)
{
    public static readonly Verdict Pass = new(Outcome.Passed, "PASS");
    public static readonly Verdict Warning = new(Outcome.Passed, "WARNING");
    public static readonly Verdict ExpectedFailure = new(Outcome.Passed, "XFAIL");
    public static readonly Verdict Fail = new(Outcome.Failed, "FAIL");
    public static readonly Verdict Error = new(Outcome.Failed, "ERROR");
    public static readonly Verdict Timeout = new(Outcome.Failed, "TIMEOUT");
    public static readonly Verdict Crash = new(Outcome.Failed, "CRASH");
    public static readonly Verdict Aborted = new(Outcome.Failed, "ABORTED");
    public static readonly Verdict UnexpectedPass = new(Outcome.Failed, "XPASS");
    public static readonly Verdict Skip = new(Outcome.Skipped, "SKIP");
    public static readonly Verdict Todo = new(Outcome.Skipped, "TODO");
    public static readonly Verdict Inconclusive = new(Outcome.Skipped, "INCONCLUSIVE");
    public static readonly Verdict Unknown = new(Outcome.Skipped, "UNKNOWN");

    public bool Failed => Outcome == Outcome.Failed;
}
