using System.Text.Json;

namespace Logherd.Commands.Triage;

/// <summary><c>logherd triage</c>: what is known about a job's failures, and who changed what.</summary>
internal static class TriageCommand
{
    public static Command Create() =>
        new("triage", "See suggestions for a failed job, and who changed what") { Suggest(), Changes() };

    private static ListCommand Changes() =>
        new ListCommand("changes", "List who changed what", example: "--kind quarantine")
            .Reads("triage_changes", ["changed_at", "who", "action", "kind", "subject", "after"])
            .FilterBy("--who", "who", "Only changes made with the token of this name")
            .FilterBy("--kind", "kind", "Only known_issue, quarantine, classification, bug_link, alert or series")
            .FilterBy("--subject", "subject", "Only this bug, test or job guid");

    private static ClientCommand Suggest()
    {
        var guid = new Operand<string>("GUID", "The job");
        var command = new ClientCommand(
            "suggest", "Show known issues and earlier classifications for a job", example: "8d2e41f07b") { guid };
        return command.Runs(async call =>
        {
            var answer = await call.GetAsync(
                $"jobs/{Uri.EscapeDataString(call.Get(guid))}/suggestions");
            foreach (var suggestion in answer.Items("suggestions"))
            {
                call.Printer.Result(suggestion, Describe(suggestion));
            }

            if (answer.IsTrue("truncated"))
            {
                call.Printer.Note("The job has more failures than these.");
            }

            return ExitCodes.Success;
        });
    }

    private static IEnumerable<string> Describe(JsonElement suggestion)
    {
        yield return $"{suggestion.Text("test")}  {suggestion.Text("message")}".Trim();
        foreach (var (list, label) in new[] { ("known_issues", "known issue"), ("similar_issues", "similar to") })
        {
            foreach (var issue in suggestion.Items(list))
            {
                var resolved = issue.IsTrue("resolved") ? " (resolved)" : "";
                yield return $"- {label} {issue.Text("bug")}{resolved}: {issue.Text("summary")}";
            }
        }

        foreach (var earlier in suggestion.Items("classifications"))
        {
            var bugs = earlier.Items("bugs").Select(bug => $"bug {bug}");
            string[] parts = [earlier.Text("classification"), .. bugs, earlier.Text("note")];
            var decision = string.Join(", ", parts.Where(part => part != ""));
            yield return $"- {earlier.Text("who")} said of job {earlier.Text("job_guid")}: {decision}";
        }

        if (suggestion.GetProperty("quarantine") is { ValueKind: JsonValueKind.Object } quarantine)
        {
            var end = quarantine.GetProperty("ends_at");
            yield return $"- in quarantine until {end}: {quarantine.Text("reason")}";
        }
    }
}
