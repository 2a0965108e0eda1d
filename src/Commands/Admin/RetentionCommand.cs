using System.Globalization;
using System.Text.Json;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd retention</c>: what a project keeps, and for how long.</summary>
internal static class RetentionCommand
{
    private const string Route = "retention";

    public static Command Create() => new("retention", "Say how long a project keeps logs, files and results")
    {
        new ClientCommand("show", "Print the rules, and what the last run removed", example: "")
            .Runs(async call => Print(call, await call.GetAsync(Route))),
        Set(),
        Run(),
    };

    private static ClientCommand Set()
    {
        var rules = RetentionWords.Rules.ToDictionary(
            rule => rule.Name, rule => new Flag<string>($"--{rule.Name} RULE", rule.Meaning));
        var grace = new Flag<long?>("--grace-hours N", "What has just arrived stays this long [24]");
        var dryRun = new Flag<bool>("--dry-run", "Only say what these rules would remove");
        var command = new ClientCommand(
            "set",
            "Change some rules. A RULE is 30d, 200pushes, both with a comma, or forever",
            example: "--logs 30d --results 200pushes");
        command.Add([.. rules.Values, grace, dryRun]);
        return command.Runs(async call =>
        {
            var changes = rules.Where(rule => call.Get(rule.Value) is not null).ToDictionary(
                rule => rule.Key, object? (rule) => ParseRule(rule.Value.Name, call.Get(rule.Value)!));
            if (call.Get(grace) is { } hours)
            {
                changes["grace_hours"] = hours;
            }

            return (changes.Count, call.Get(dryRun)) switch
            {
                (0, _) => throw new UsageException("Give a rule to change, such as --logs 30d."),
                (_, true) => await PreviewAsync(call, changes),
                _ => Print(call, await call.SendAsync(HttpMethod.Patch, Route, changes)),
            };
        });
    }

    private static ClientCommand Run()
    {
        var dryRun = new Flag<bool>("--dry-run", "Only say what would go");
        var timeout = new Flag<uint?>("--timeout SECONDS", "How long to wait; the run goes on regardless [600]");
        var command = new ClientCommand(
            "run", "Have a worker apply the rules now", example: "--dry-run") { dryRun, timeout };
        return command.Runs(call =>
            call.Get(dryRun)
                ? PreviewAsync(call, changes: [])
                : RunAsync(call, TimeSpan.FromSeconds(call.Get(timeout) ?? 600)));
    }

    private static Rule? ParseRule(string flag, string text)
    {
        if (text.Trim().Equals("forever", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var rule = new Rule();
        foreach (var limit in text.Split(',', StringSplitOptions.TrimEntries))
        {
            var digits = limit.TakeWhile(char.IsAsciiDigit).Count();
            var isNumber = long.TryParse(limit.AsSpan(0, digits), CultureInfo.InvariantCulture, out var number);
            rule = limit[digits..].Trim().ToLowerInvariant() switch
            {
                "d" or "day" or "days" when isNumber && rule.Days is null => rule with { Days = number },
                "push" or "pushes" when isNumber && rule.Pushes is null => rule with { Pushes = number },
                _ => throw new UsageException($"{flag} takes 30d, 200pushes, 30d,200pushes or forever, not '{text}'."),
            };
        }

        return rule;
    }

    private static async Task<int> PreviewAsync(ClientCall call, Dictionary<string, object?> changes)
    {
        var report = await call.SendAsync(HttpMethod.Post, $"{Route}/preview", changes);
        var removed = DescribeRemoved(report);
        call.Printer.Result(report, $"A run would now remove {removed}.");
        if (removed == "nothing")
        {
            call.Printer.Note("Pinned pushes stay, and so does whatever came within the grace period (--grace-hours).");
        }

        return ExitCodes.Success;
    }

    private static async Task<int> RunAsync(ClientCall call, TimeSpan timeout)
    {
        var requested = await call.SendAsync(HttpMethod.Post, $"{Route}/run");
        var earlier = requested.Text("last_run");
        var state = await Polling.UntilAsync(
            () => call.GetAsync(Route), answer => !answer.IsTrue("due"), timeout, call.Cancellation);
        if (state.IsTrue("due") || state.Text("last_run") == earlier)
        {
            call.Printer.Note(state.IsTrue("due")
                ? "The run has not ended. See 'logherd retention show' later, "
                    + "or 'logherd status' if no worker takes it."
                : "The policy was changed before the run ended.");
            return ExitCodes.Failed;
        }

        var report = state.GetProperty("last_run");
        var warning = report.Text("warning");
        call.Printer.Result(report, $"Removed {DescribeRemoved(report)}. {warning}".Trim());
        return warning == "" ? ExitCodes.Success : ExitCodes.Failed;
    }

    private static int Print(ClientCall call, JsonElement state) => call.Succeed(state, Describe(state));

    private static IEnumerable<string> Describe(JsonElement state)
    {
        var policy = new JsonInput(state, "")["policy"];
        foreach (var (name, _) in RetentionWords.Rules)
        {
            var (days, pushes) = (policy[name]["days"].Integer(), policy[name]["pushes"].Integer());
            yield return $"{name}: kept {RetentionWords.Kept(days, pushes, doJobsExpire: !policy["jobs"].IsMissing)}";
        }

        var graceHours = state.GetProperty("policy").Number("grace_hours");
        yield return $"Whatever has just arrived stays for {Plural.Count(graceHours, "hour")}.";
        if (state.GetProperty("last_run") is { ValueKind: JsonValueKind.Object } run)
        {
            var (endedAt, warning) = (run.Text("ended_at"), run.Text("warning"));
            yield return $"The last run, at {endedAt}, removed {DescribeRemoved(run)}. {warning}".Trim();
        }

        if (state.GetProperty("next_run_at").GetString() is { } next)
        {
            yield return $"The next run is due at {next}.";
        }
    }

    private static string DescribeRemoved(JsonElement report) => RetentionWords.Removed(
        report.Number("logs"), report.Number("files"), report.Number("results"), report.Number("metrics"),
        report.Number("jobs"), report.Number("blobs"), report.Number("bytes"));

    private sealed record Rule(long? Days = null, long? Pushes = null);
}
