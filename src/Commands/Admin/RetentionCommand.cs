using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;
using Logherd.Contracts;
using Logherd.Features.Retention;
using Logherd.Web.Display;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd retention</c>: what a project keeps, and for how long.</summary>
internal static class RetentionCommand
{
    private const string Route = "retention";
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    public static Command Create() => new("retention", "Say how long a project keeps its logs, files, results and metrics")
    {
        new ClientCommand("show", "Print the rules, and what the last run removed")
            .Runs(async call => Print(call, await SendAsync<RetentionState>(call, HttpMethod.Get, Route))),
        Setting(),
        Running(),
    };

    private static ClientCommand Setting()
    {
        var rules = RetentionText.Rules(RetentionPolicy.KeepAll).ToDictionary(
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
                _ => Print(call, await SendAsync<RetentionState>(call, HttpMethod.Patch, Route, changes)),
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

    private static RetentionRule? ParseRule(string flag, string text)
    {
        if (text.Trim().Equals("forever", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var rule = new RetentionRule();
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
        var report = await SendAsync<RetentionReport>(call, HttpMethod.Post, $"{Route}/preview", changes);
        call.Printer.Result(report, $"A run would now remove {RetentionText.Of(report)}.");
        if (report == new RetentionReport())
        {
            call.Printer.Note("Pinned pushes stay, and so does whatever came within the grace period (--grace-hours).");
        }

        return ExitCodes.Success;
    }

    private static async Task<int> RunAsync(ClientCall call, TimeSpan timeout)
    {
        var waited = Stopwatch.StartNew();
        var state = await SendAsync<RetentionState>(call, HttpMethod.Post, $"{Route}/run");
        var earlier = state.LastRun;
        while (state.Due && waited.Elapsed < timeout)
        {
            await Task.Delay(PollInterval, call.Cancellation);
            state = await SendAsync<RetentionState>(call, HttpMethod.Get, Route);
        }

        if (state.Due || state.LastRun is not { } report || report == earlier)
        {
            call.Printer.Note(state.Due
                ? "The run has not ended. See 'logherd retention show' later, or 'logherd status' if no worker takes it."
                : "The policy was changed before the run ended.");
            return ExitCodes.Failed;
        }

        call.Printer.Result(report, $"Removed {RetentionText.Of(report)}. {report.Warning}".Trim());
        return report.Warning is null ? ExitCodes.Success : ExitCodes.Failed;
    }

    private static int Print(ClientCall call, RetentionState state)
    {
        string?[] lines =
        [
            .. RetentionText.Rules(state.Policy).Select(rule => $"{rule.Name}: kept {RetentionText.Of(rule.Rule, state.Policy)}"),
            $"Whatever has just arrived stays for {Printer.Count(state.Policy.GraceHours, "hour")}.",
            state.LastRun is { } run
                ? $"The last run, at {run.EndedAt}, removed {RetentionText.Of(run)}. {run.Warning}".Trim()
                : null,
            state.NextRunAt is { } next ? $"The next run is due at {next}." : null,
        ];
        call.Printer.Result(state, lines.OfType<string>());
        return ExitCodes.Success;
    }

    private static async Task<T> SendAsync<T>(ClientCall call, HttpMethod method, string path, object? body = null) =>
        (await call.SendAsync(method, path, body)).Deserialize<T>(Json.Options)!;
}
