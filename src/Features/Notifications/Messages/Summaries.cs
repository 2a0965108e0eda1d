using Logherd.Analysis.Outcomes;
using Logherd.Features.Health;

namespace Logherd.Features.Notifications;

/// <summary>The one line that sums a notification up. It never holds a user's text.</summary>
internal static class Summaries
{
    /// <summary>Such as "Failed: 2 new and 1 inherited failures in 14 jobs".</summary>
    public static string OfPush(HealthReport health, Outcome? previousOutcome, int jobs, int unfinished)
    {
        var findings = health.Failures;
        var verdicts = findings
            .OrderBy(finding => finding.Quarantine is not null)
            .CountBy(finding => finding.Quarantine is null ? EnumNames.Of(finding.Verdict) : "quarantined")
            .Select(count => $"{count.Value} {count.Key}")
            .ToList();
        var failures = findings.Count == 0 ? "no failures" : $"{Join(verdicts)} {(findings.Count == 1 ? "failure" : "failures")}";
        var word = (health.Outcome, health.Decision.BranchOutcome) switch
        {
            (Outcome.Failed, _) => "Failed",
            (Outcome.Overridden, _) => "Overridden",
            (Outcome.Passed or Outcome.Pending, Outcome.Failed) => "Failed, nothing new",
            (Outcome.Passed or Outcome.Pending, Outcome.Passed) =>
                previousOutcome == Outcome.Failed ? "Fixed" : "Passed",
            _ => "Incomplete",
        };
        return $"{word}: {failures} in {Count(jobs, "job")}{(unfinished > 0 ? $", {unfinished} unfinished" : "")}";
    }

    public static string OfAlerts(int regressions, int improvements)
    {
        (int Number, string Noun)[] counts = [(regressions, "regression"), (improvements, "improvement")];
        var parts = counts.Where(count => count.Number > 0).Select(count => Count(count.Number, count.Noun));
        return $"Metric alert: {Join([.. parts])}";
    }

    public static string Count(int number, string noun) => number == 1 ? $"1 {noun}" : $"{number} {noun}s";

    private static string Join(List<string> parts) =>
        parts.Count == 1 ? parts[0] : $"{string.Join(", ", parts[..^1])} and {parts[^1]}";
}
