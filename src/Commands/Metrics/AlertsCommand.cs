using System.CommandLine;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Metrics;

/// <summary><c>logherd alerts</c>: the changes that were found in series.</summary>
internal static class AlertsCommand
{
    public static Command Create() => new("alerts", "See and acknowledge changes in metrics")
    {
        List(),
        SetStatus("ack", "Acknowledge an alert", "acknowledged"),
        SetStatus("reopen", "Take an acknowledgement back", "open"),
    };

    private static ListCommand List()
    {
        Column[] columns =
        [
            "id", "status",
            new("change") { Value = row => row.GetProperty("regression").GetBoolean() ? "worse" : "better" },
            MetricsCommand.Rounded("percent"), "suite", "test", "job_name", "platform", "revision",
            MetricsCommand.Rounded("mean_before"), MetricsCommand.Rounded("mean_after"), "unit",
        ];
        return new ListCommand("list", "List alerts, newest push first", "alerts", columns)
            .Filter("--status", "status", "Only open, acknowledged or withdrawn alerts")
            .Filter("--revision", "revision", "Only this push")
            .Filter("--branch", "branch", "Only this branch")
            .Filter("--suite", "suite", "Only this suite");
    }

    private static ClientCommand SetStatus(string name, string description, string status)
    {
        var id = new Argument<long>("ALERT") { Description = "Its id" };
        var note = new Option<string>("--note") { Description = "Why, or which bug follows it up" };
        return new ClientCommand(name, description) { id, note }.Runs(async call =>
        {
            object body = call.Parsed.GetValue(note) is { } text ? new { status, note = text } : new { status };
            var change = await call.SendAsync(HttpMethod.Patch, $"alerts/{call.Parsed.GetValue(id)}", body);
            call.Printer.Result(change, $"Alert {call.Parsed.GetValue(id)} is {status}.");
            return ExitCodes.Success;
        });
    }
}
