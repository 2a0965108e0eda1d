using Logherd.Analysis.Outcomes;

namespace Logherd.Web.Display;

/// <summary>
/// The look of each status. A tone is a class of the style sheet, with a colour and a sign of its own.
/// </summary>
internal static class Tones
{
    /// <summary>Takes a job's state or result, a test's status, a verdict, or a log's parse status.</summary>
    public static string Of(string? status) => status?.ToLowerInvariant() switch
    {
        "success" or "pass" or "passed" or "ok" or "parsed" or "fixed" or "improvement" or "healthy" or "sent" => "good",
        "testfailed" or "fail" or "failed" or "failure" or "new" or "regression" or "assert" => "bad",
        "busted" or "error" or "crash" or "timeout" or "broken" => "broken",
        "exception" or "infra" or "blocked" or "lost" => "infra",
        "flaky" or "retry" or "intermittent" or "warning" or "warnings" => "flaky",
        "inherited" or "known" or "quarantined" or "expected" => "known",
        "running" or "live" => "running",
        "pending" or "unscheduled" => "waiting",
        "unknown" => "unknown",
        _ => "quiet",
    };

    /// <summary>The word that follows a number of jobs, as in "3 failed".</summary>
    public static string Counted(string status) => status switch
    {
        "success" => "passed",
        "testfailed" => "failed",
        "retry" => "retried",
        _ => Label(status),
    };

    public static string Label(string status) => status switch
    {
        "testfailed" => "tests failed",
        "usercancel" => "cancelled",
        _ => status.Replace('_', ' '),
    };

    public static string OfOutcome(Outcome outcome) => outcome switch
    {
        Outcome.Passed => "good",
        Outcome.Failed => "bad",
        Outcome.Pending => "running",
        _ => "unknown",
    };
}
