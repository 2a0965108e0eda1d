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
            new("change") { Value = row => row.IsTrue("regression") ? "worse" : "better" },
            MetricsCommand.Rounded("percent"), "suite", "test", "job_name", "platform", "revision",
            MetricsCommand.Rounded("mean_before"), MetricsCommand.Rounded("mean_after"), "unit",
        ];
        return new ListCommand("list", "List alerts, newest push first", example: "--status open")
            .Reads("alerts", columns)
            .FilterBy("--status", "status", "Only open, acknowledged or withdrawn alerts")
            .FilterBy(Filter.Revision, Filter.Branch)
            .FilterBy("--suite", "suite", "Only this suite");
    }

    private static ClientCommand SetStatus(string name, string description, string status)
    {
        var id = new Operand<long>("ALERT", "Its id");
        var note = new Flag<string>("--note NOTE", "Why, or which bug follows it up");
        return new ClientCommand(name, description, example: "3 --note 'Bug 4711'") { id, note }.Runs(async call =>
        {
            object body = call.Get(note) is { } text ? new { status, note = text } : new { status };
            var change = await call.SendAsync(HttpMethod.Patch, $"alerts/{call.Get(id)}", body);
            return call.Succeed(change, $"Alert {call.Get(id)} is {status}.");
        });
    }
}
