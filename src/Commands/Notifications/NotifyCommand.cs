using System.Text.Json;

namespace Logherd.Commands.Notifications;

/// <summary><c>logherd notify</c>: a project's notification rules, and the log of what they sent.</summary>
internal static class NotifyCommand
{
    private const string Rules = "notification_rules";

    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(90);

    public static Command Create() => new("notify", "Say whom to tell about pushes and alerts, and see what was sent")
    {
        List(), Add(), Change(), Remove(), Test(), Log(), Resend(),
    };

    private static Operand<long> RuleId() => new("ID", "The id that 'logherd notify list' shows");

    private static ListCommand List() => new ListCommand("list", "List the rules", example: "--project shop").Reads(
        Rules, ["id", "when", "target", "destination", Column.Joined("branches"), Column.Joined("jobs"), "enabled"]);

    private static ListCommand Log() =>
        new ListCommand("log", "List the deliveries, latest first", example: "--status failed")
            .Reads(
                "deliveries",
                ["id", "created_at", "rule_id", "destination", "revision", "summary", "status", "attempts", "detail"])
            .FilterBy("--status", "status", "pending, sent, failed or skipped")
            .FilterBy("--rule", "rule_id", "Only those of this rule")
            .FilterBy(Filter.Revision);

    private static ClientCommand Add()
    {
        var target = new Operand<string>("TARGET", "mail, webhook, slack, github_status, github_comment");
        var command = new ClientCommand("add", "Add a rule", example: "mail --when new_failures --authors") { target };
        var options = new RuleOptions(command);
        return command.Runs(async call =>
        {
            var body = await options.ReadAsync(call);
            body["target"] = call.Get(target);
            return Print(call, "Added", await call.SendAsync(HttpMethod.Post, Rules, body));
        });
    }

    private static ClientCommand Change()
    {
        var id = RuleId();
        var command = new ClientCommand(
            "change", "Change what is given of a rule, or turn it off or on", example: "2 --enabled false") { id };
        var options = new RuleOptions(command);
        return command.Runs(async call =>
        {
            var body = await options.ReadAsync(call);
            return Print(call, "Changed", await call.SendAsync(HttpMethod.Patch, $"{Rules}/{call.Get(id)}", body));
        });
    }

    private static ClientCommand Remove()
    {
        var id = RuleId();
        return new ClientCommand("remove", "Remove a rule", example: "2") { id }.Runs(
            async call => Print(call, "Removed", await call.SendAsync(HttpMethod.Delete, $"{Rules}/{call.Get(id)}")));
    }

    private static ClientCommand Test()
    {
        var id = RuleId();
        var to = new Flag<string>("--to ADDRESS", "Mail this address in place of the rule's");
        return new ClientCommand("test", "Send a test message, and say how it went", example: "2") { id, to }.Runs(
            call => SendAsync(call, QueryPath.Of($"{Rules}/{call.Get(id)}/test", [("to", call.Get(to))])));
    }

    private static ClientCommand Resend()
    {
        var id = new Operand<long>("ID", "The id that 'logherd notify log' shows");
        return new ClientCommand("resend", "Send a message again, and say how it went", example: "31") { id }.Runs(
            call => SendAsync(call, $"deliveries/{call.Get(id)}/resend"));
    }

    private static int Print(ClientCall call, string verb, JsonElement rule)
    {
        var what = $"{rule.Text("when")}, by {rule.Text("target")} to {rule.Text("destination")}";
        var state = rule.IsTrue("enabled") ? "" : " It is off.";
        return call.Succeed(rule, $"{verb} rule {rule.Text("id")}: {what}.{state}");
    }

    /// <summary>Has the server queue deliveries, and waits for a try of each.</summary>
    private static async Task<int> SendAsync(ClientCall call, string path)
    {
        var exitCode = ExitCodes.Success;
        foreach (var id in (await call.SendAsync(HttpMethod.Post, path)).Items("delivery_ids"))
        {
            var delivery = await Polling.UntilAsync(
                () => call.GetAsync($"deliveries/{id}"), WasTried, MaxWait, call.Cancellation);
            var status = delivery.Text("status");
            var detail = delivery.Text("detail") is { Length: > 0 } told
                ? told
                : "It has not been tried yet: its target is busy, or no process has the worker role.";
            call.Printer.Result(delivery, $"Delivery {id} to {delivery.Text("destination")}: {status}. {detail}");
            exitCode = status == "sent" ? exitCode : ExitCodes.Failed;
        }

        return exitCode;
    }

    private static bool WasTried(JsonElement delivery) =>
        delivery.Text("status") != "pending" || delivery.Text("detail") != "";
}
