using System.Text.Json;

namespace Logherd.Commands.Analytics;

/// <summary>Prints a push's health: a paragraph for each failure, reason and override, then the sum.</summary>
internal static class HealthText
{
    private const int MessageWidth = 200;
    private const int MaxTestsListed = 10;
    private const string Indent = "          ";

    public static void Print(Printer printer, JsonElement health)
    {
        printer.Result(
            health,
            [
                .. health.Items("failures").SelectMany(DescribeFailure),
                .. health.Items("tests_not_run").SelectMany(DescribeTestsNotRun),
                .. health.Items("reasons").SelectMany(DescribeReason),
                .. health.Items("overrides").Select(DescribeOverride),
                .. health.Items("warnings").Select(warning => warning.GetString()!),
                Summarize(printer, health),
            ]);
    }

    private static IEnumerable<string> DescribeTestsNotRun(JsonElement job)
    {
        var count = job.Number("count");
        var names = job.Items("tests").Take(MaxTestsListed).Select(test => Indent + test.GetString()).ToList();
        var heading = $"{Plural.Count(count, "test")} that ran before ({JobOf(job)})";
        string[] rest = count > names.Count ? [$"{Indent}and {count - names.Count} more"] : [];
        return [Labelled("not run", heading), .. names, .. rest];
    }

    private static IEnumerable<string> DescribeReason(JsonElement reason) => reason.IsTrue("overridden")
        ? [Labelled("allowed", reason.Text("text"))]
        : [Labelled("blocks", reason.Text("text")), Indent + reason.Text("remedy")];

    private static string DescribeOverride(JsonElement row) =>
        Labelled("override", $"By {row.Text("who")} at {row.Text("created_at")}: {row.Text("reason")}");

    private static IEnumerable<string> DescribeFailure(JsonElement failure)
    {
        var job = JobOf(failure);
        var test = Join(" | ", failure, "test", "subtest");
        var subject = test == "" ? job : $"{test} ({job})";
        yield return Labelled(failure.Text("verdict"), subject);
        if (failure.Text("message") is { Length: > 0 } message)
        {
            yield return Indent + TerminalText.Line(message, MessageWidth);
        }

        yield return Indent + failure.Text("evidence");
        if (failure.GetProperty("quarantine") is { ValueKind: JsonValueKind.Object } quarantine)
        {
            yield return $"{Indent}Quarantined until {Join(", ", quarantine, "ends_at", "owner", "reason")}";
        }

        foreach (var issue in failure.GetProperty("known_issues").EnumerateArray())
        {
            yield return $"{Indent}Known issue {Join(": ", issue, "bug", "summary")}";
        }
    }

    private static string Summarize(Printer printer, JsonElement health)
    {
        var verdicts = health.GetProperty("counts").EnumerateObject()
            .Where(count => count.Value.GetInt32() > 0)
            .Select(count => $"{count.Value} {count.Name}")
            .ToList();
        var hasExpired = health.GetProperty("results_expired").GetBoolean();
        var baseline = health.Text("baseline") is { Length: > 0 } revision
            ? $", against {printer.Revision(revision)}"
            : "";
        var pending = health.GetProperty("pending").GetBoolean()
            ? $" Still pending: {Count("pending_jobs", "job")} and {Count("pending_logs", "log")}."
            : "";
        var sum = hasExpired
            ? string.Join(", ", verdicts.Prepend("its results have expired"))
            : $"{string.Join(", ", verdicts.DefaultIfEmpty("no failures"))} in {Count("jobs", "job")}";
        var outcome = $"Outcome: {health.Text("outcome")}.";
        return $"{printer.Revision(health.Text("revision"))}{baseline}: {sum}.{pending} {outcome}";

        string Count(string field, string noun) => Plural.Count(health.GetProperty(field).GetInt32(), noun);
    }

    private static string Labelled(string label, string text) => label.PadRight(Indent.Length) + text;

    private static string JobOf(JsonElement row) => Join(", ", row, "job_name", "platform", "options");

    private static string Join(string separator, JsonElement row, params string[] fields) =>
        string.Join(separator, fields.Select(field => row.Text(field)).Where(text => text != ""));
}
