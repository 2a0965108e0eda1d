using System.CommandLine;
using System.Text.Json;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Triage;

/// <summary><c>logherd triage</c>: what is known about a job's failures, and who changed what.</summary>
internal static class TriageCommand
{
    public static Command Create() =>
        new("triage", "See suggestions for a failed job, and who changed what") { Suggest(), Changes() };

    private static ListCommand Changes() =>
        new ListCommand(
            "changes",
            "List who changed what",
            "triage_changes",
            "changed_at",
            "who",
            "action",
            "kind",
            "subject",
            "after")
            .Filter("--who", "who", "Only changes made with the token of this name")
            .Filter("--kind", "kind", "Only known_issue, quarantine, classification, bug_link, alert or series")
            .Filter("--subject", "subject", "Only this bug, test or job guid");

    private static ClientCommand Suggest()
    {
        var guid = new Argument<string>("GUID") { Description = "The job" };
        var command = new ClientCommand("suggest", "Show known issues and earlier classifications for a job") { guid };
        return command.Runs(async call =>
        {
            var answer = await call.GetAsync(
                $"jobs/{Uri.EscapeDataString(call.Parsed.GetRequiredValue(guid))}/suggestions");
            foreach (var suggestion in Items(answer, "suggestions"))
            {
                call.Printer.Result(suggestion, Describe(suggestion));
            }

            if (answer.GetProperty("truncated").GetBoolean())
            {
                call.Printer.Note("The job has more failures than these.");
            }

            return ExitCodes.Success;
        });
    }

    private static IEnumerable<string> Describe(JsonElement suggestion)
    {
        yield return $"{Column.FieldText(suggestion, "test")}  {Column.FieldText(suggestion, "message")}".Trim();
        foreach (var (list, label) in new[] { ("known_issues", "known issue"), ("similar_issues", "similar to") })
        {
            foreach (var issue in Items(suggestion, list))
            {
                var resolved = issue.GetProperty("resolved").GetBoolean() ? " (resolved)" : "";
                yield return $"- {label} {issue.GetProperty("bug")}{resolved}: {issue.GetProperty("summary")}";
            }
        }

        foreach (var earlier in Items(suggestion, "classifications"))
        {
            var bugs = Items(earlier, "bugs").Select(bug => $"bug {bug}");
            string[] parts = [Column.FieldText(earlier, "classification"), .. bugs, Column.FieldText(earlier, "note")];
            var decision = string.Join(", ", parts.Where(part => part != ""));
            yield return $"- {earlier.GetProperty("who")} said of job {earlier.GetProperty("job_guid")}: {decision}";
        }

        if (suggestion.GetProperty("quarantine") is { ValueKind: JsonValueKind.Object } quarantine)
        {
            var end = quarantine.GetProperty("ends_at");
            yield return $"- in quarantine until {end}: {quarantine.GetProperty("reason")}";
        }
    }

    private static JsonElement.ArrayEnumerator Items(JsonElement owner, string name) =>
        owner.GetProperty(name).EnumerateArray();
}
