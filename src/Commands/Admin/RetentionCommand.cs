using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd retention</c>: what a project keeps, and for how long.</summary>
internal static class RetentionCommand
{
    private const string Route = "retention";
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    public static Command Create() => new("retention", "Say how long a project keeps its logs, files, results and metrics")
    {
        new ClientCommand("show", "Print the rules, and what the last run removed")
            .Runs(async call => Print(call, await call.SendAsync(HttpMethod.Get, Route))),
        Setting(),
        Running(),
    };

    private static ClientCommand Setting()
    {
        var rules = RetentionWords.Rules.ToDictionary(
            rule => rule.Name, rule => new Option<string>($"--{rule.Name}") { Description = rule.Meaning, HelpName = "RULE" });
        var grace =
            new Option<long?>("--grace-hours") { Description = "What has just arrived stays this long [24]", HelpName = "N" };
        var dryRun = new Option<bool>("--dry-run") { Description = "Only say what these rules would remove" };
        var command = new ClientCommand("set", "Change some rules. A RULE is 30d, 200pushes, both with a comma, or forever");
        rules.Values.Concat<Option>([grace, dryRun]).ToList().ForEach(command.Add);
        return command.Runs(async call =>
        {
            var changes = rules.Where(rule => call.Parsed.GetValue(rule.Value) is not null).ToDictionary(
                rule => rule.Key, object? (rule) => ParseRule(rule.Value.Name, call.Parsed.GetRequiredValue(rule.Value)));
            if (call.Parsed.GetValue(grace) is { } hours)
            {
                changes["grace_hours"] = hours;
            }

            return (changes.Count, call.Parsed.GetValue(dryRun)) switch
            {
                (0, _) => throw new UsageException("Give a rule to change, such as --logs 30d."),
                (_, true) => await PreviewAsync(call, changes),
                _ => Print(call, await call.SendAsync(HttpMethod.Patch, Route, changes)),
            };
        });
    }

    private static ClientCommand Running()
    {
        var dryRun = new Option<bool>("--dry-run") { Description = "Only say what would go" };
        var timeout = new Option<uint>("--timeout")
        {
            Description = "How long to wait for the run, which goes on regardless",
            HelpName = "SECONDS",
            DefaultValueFactory = _ => 600,
        };
        return new ClientCommand("run", "Have a worker apply the rules now") { dryRun, timeout }.Runs(call =>
            call.Parsed.GetValue(dryRun)
                ? PreviewAsync(call, changes: [])
                : RunAsync(call, TimeSpan.FromSeconds(call.Parsed.GetValue(timeout))));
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
        var waited = Stopwatch.StartNew();
        var state = await call.SendAsync(HttpMethod.Post, $"{Route}/run");
        var earlier = Column.FieldText(state, "last_run");
        while (IsDue(state) && waited.Elapsed < timeout)
        {
            await Task.Delay(PollInterval, call.Cancellation);
            state = await call.GetAsync(Route);
        }

        if (IsDue(state) || Column.FieldText(state, "last_run") == earlier)
        {
            call.Printer.Note(IsDue(state)
                ? "The run has not ended. See 'logherd retention show' later, or 'logherd status' if no worker takes it."
                : "The policy was changed before the run ended.");
            return ExitCodes.Failed;
        }

        var report = state.GetProperty("last_run");
        var warning = Column.FieldText(report, "warning");
        call.Printer.Result(report, $"Removed {DescribeRemoved(report)}. {warning}".Trim());
        return warning == "" ? ExitCodes.Success : ExitCodes.Failed;

        static bool IsDue(JsonElement state) => state.GetProperty("due").GetBoolean();
    }

    private static int Print(ClientCall call, JsonElement state)
    {
        call.Printer.Result(state, Describe(state));
        return ExitCodes.Success;
    }

    private static IEnumerable<string> Describe(JsonElement state)
    {
        var policy = new JsonInput(state, "")["policy"];
        foreach (var (name, _) in RetentionWords.Rules)
        {
            var (days, pushes) = (policy[name]["days"].Integer(), policy[name]["pushes"].Integer());
            yield return $"{name}: kept {RetentionWords.Kept(days, pushes, doJobsExpire: !policy["jobs"].IsMissing)}";
        }

        yield return $"Whatever has just arrived stays for {Plural.Count(policy["grace_hours"].Integer() ?? 0, "hour")}.";
        if (state.GetProperty("last_run") is { ValueKind: JsonValueKind.Object } run)
        {
            var (endedAt, warning) = (Column.FieldText(run, "ended_at"), Column.FieldText(run, "warning"));
            yield return $"The last run, at {endedAt}, removed {DescribeRemoved(run)}. {warning}".Trim();
        }

        if (state.GetProperty("next_run_at").GetString() is { } next)
        {
            yield return $"The next run is due at {next}.";
        }
    }

    private static string DescribeRemoved(JsonElement report)
    {
        return RetentionWords.Removed(
            Of("logs"), Of("files"), Of("results"), Of("metrics"), Of("jobs"), Of("blobs"), Of("bytes"));

        long Of(string field) => report.GetProperty(field).GetInt64();
    }

    private sealed record Rule(long? Days = null, long? Pushes = null);
}
