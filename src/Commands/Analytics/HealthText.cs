using System.Text.Json;

namespace Logherd.Commands.Analytics;

/// <summary>Prints a push's health: a paragraph for each failure, then the sum.</summary>
internal static class HealthText
{
    private const int MessageWidth = 200;

    public static void Print(Printer printer, JsonElement health)
    {
        var failures = health.GetProperty("failures").EnumerateArray().SelectMany(Describe);
        var warnings = health.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString()!);
        printer.Result(health, [.. failures, .. warnings, Summarize(printer, health)]);
    }

    private static IEnumerable<string> Describe(JsonElement failure)
    {
        const string indent = "          ";
        var job = Join(", ", failure, "job_name", "platform");
        var test = Join(" | ", failure, "test", "subtest");
        var subject = test == "" ? job : $"{test} ({job})";
        yield return failure.Text("verdict").PadRight(indent.Length) + subject;
        if (failure.Text("message") is { Length: > 0 } message)
        {
            yield return indent + TerminalText.Line(message, MessageWidth);
        }

        yield return indent + failure.Text("evidence");
        if (failure.GetProperty("quarantine") is { ValueKind: JsonValueKind.Object } quarantine)
        {
            yield return $"{indent}Quarantined until {Join(", ", quarantine, "ends_at", "owner", "reason")}";
        }

        foreach (var issue in failure.GetProperty("known_issues").EnumerateArray())
        {
            yield return $"{indent}Known issue {Join(": ", issue, "bug", "summary")}";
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
        return $"{printer.Revision(health.Text("revision"))}{baseline}: {sum}.{pending}";

        string Count(string field, string noun) => Plural.Count(health.GetProperty(field).GetInt32(), noun);
    }

    private static string Join(string separator, JsonElement row, params string[] fields) =>
        string.Join(separator, fields.Select(field => row.Text(field)).Where(text => text != ""));
}
