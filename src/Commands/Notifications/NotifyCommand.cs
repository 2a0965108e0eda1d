using System.CommandLine;
using System.Diagnostics;
using System.Text.Json;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Notifications;

/// <summary><c>logherd notify</c>: a project's notification rules, and the log of what they sent.</summary>
internal static class NotifyCommand
{
    private const string Rules = "notification_rules";

    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(90);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    public static Command Create() => new("notify", "Say whom to tell about pushes and alerts, and see what was sent")
    {
        new ListCommand(
            "list", "List the rules", Rules, "id", "when", "target", "destination", Joined("branches"), Joined("jobs"), "enabled"),
        Add(),
        Change(),
        Remove(),
        Test(),
        Log(),
        Resend(),
    };

    private static Column Joined(string field) =>
        new(field) { Value = row => string.Join(", ", row.GetProperty(field).EnumerateArray()) };

    private static Argument<long> RuleId() => new("ID") { Description = "The id that 'logherd notify list' shows" };

    private static ListCommand Log() =>
        new ListCommand(
            "log",
            "List the deliveries, latest first",
            "deliveries",
            ["id", "created_at", "rule_id", "destination", "revision", "summary", "status", "attempts", "detail"])
            .Filter("--status", "status", "pending, sent, failed or skipped")
            .Filter("--rule", "rule_id", "Only those of this rule")
            .Filter("--revision", "revision", "Only this push; the start of its revision will do");

    private static ClientCommand Add()
    {
        var target = new Argument<string>("TARGET")
        {
            Description = "mail, webhook, slack, github_status, github_comment",
        };
        var command = new ClientCommand("add", "Add a rule") { target };
        var options = new RuleOptions(command);
        return command.Runs(async call =>
        {
            var body = await options.ReadAsync(call);
            body["target"] = call.Parsed.GetValue(target);
            return Print(call, "Added", await call.SendAsync(HttpMethod.Post, Rules, body));
        });
    }

    private static ClientCommand Change()
    {
        var id = RuleId();
        var command = new ClientCommand("change", "Change what is given of a rule, or turn it off or on") { id };
        var options = new RuleOptions(command);
        return command.Runs(async call =>
        {
            var body = await options.ReadAsync(call);
            return Print(call, "Changed", await call.SendAsync(HttpMethod.Patch, $"{Rules}/{call.Parsed.GetValue(id)}", body));
        });
    }

    private static ClientCommand Remove()
    {
        var id = RuleId();
        return new ClientCommand("remove", "Remove a rule") { id }.Runs(
            async call => Print(call, "Removed", await call.SendAsync(HttpMethod.Delete, $"{Rules}/{call.Parsed.GetValue(id)}")));
    }

    private static ClientCommand Test()
    {
        var id = RuleId();
        var to = new Option<string>("--to") { Description = "Mail this address in place of the rule's", HelpName = "ADDRESS" };
        return new ClientCommand("test", "Send a test message, and say how it went") { id, to }.Runs(
            call => SendAsync(call, QueryPath.Of($"{Rules}/{call.Parsed.GetValue(id)}/test", [("to", call.Parsed.GetValue(to))])));
    }

    private static ClientCommand Resend()
    {
        var id = new Argument<long>("ID") { Description = "The id that 'logherd notify log' shows" };
        return new ClientCommand("resend", "Send a message again, and say how it went") { id }.Runs(
            call => SendAsync(call, $"deliveries/{call.Parsed.GetValue(id)}/resend"));
    }

    private static int Print(ClientCall call, string verb, JsonElement rule)
    {
        var what = $"{rule.GetProperty("when")}, by {rule.GetProperty("target")} to {rule.GetProperty("destination")}";
        var state = rule.GetProperty("enabled").GetBoolean() ? "" : " It is off.";
        call.Printer.Result(rule, $"{verb} rule {rule.GetProperty("id")}: {what}.{state}");
        return ExitCodes.Success;
    }

    /// <summary>Has the server queue deliveries, and waits for a try of each.</summary>
    private static async Task<int> SendAsync(ClientCall call, string path)
    {
        var exitCode = ExitCodes.Success;
        foreach (var id in (await call.SendAsync(HttpMethod.Post, path)).GetProperty("delivery_ids").EnumerateArray())
        {
            var delivery = await WaitForTryAsync(call, $"deliveries/{id}");
            var status = Column.FieldText(delivery, "status");
            var detail = Column.FieldText(delivery, "detail") is { Length: > 0 } told
                ? told
                : "It has not been tried yet: its target is busy, or no process has the worker role.";
            call.Printer.Result(delivery, $"Delivery {id} to {delivery.GetProperty("destination")}: {status}. {detail}");
            exitCode = status == "sent" ? exitCode : ExitCodes.Failed;
        }

        return exitCode;
    }

    private static async Task<JsonElement> WaitForTryAsync(ClientCall call, string path)
    {
        var waited = Stopwatch.StartNew();
        while (true)
        {
            var delivery = await call.GetAsync(path);
            var isSettled = Column.FieldText(delivery, "status") != "pending";
            if (isSettled || Column.FieldText(delivery, "detail") != "" || waited.Elapsed > MaxWait)
            {
                return delivery;
            }

            await Task.Delay(Pause, call.Cancellation);
        }
    }
}
