namespace Logherd.Commands.Triage;

/// <summary><c>logherd quarantine</c>: tests whose failures, for a time, do not stop the gate.</summary>
internal static class QuarantineCommand
{
    public static Command Create() =>
        new("quarantine", "Keep a test's failures from stopping the gate, for a time") { List(), Add(), Lift() };

    private static ListCommand List() =>
        new ListCommand("list", "List quarantines", example: "--active true")
            .Reads("quarantines", ["id", "test", "platform", "owner", "ends_at", "active", "reason"])
            .FilterBy("--active", "active", "true for those in force, false for those that have ended")
            .FilterBy("--owner", "owner", "Only those of this owner");

    private static ClientCommand Add()
    {
        var test = new Operand<string>("TEST", "Its whole name; * stands for any text");
        var owner = new Flag<string>("--owner OWNER", "Who is to fix it") { Required = true };
        var reason = new Flag<string>("--reason REASON", "Why") { Required = true };
        var until = new Flag<string>("--until TIME", "When it ends: a date or a time, in UTC") { Required = true };
        var platform = new Flag<string>("--platform PLATFORM", "Only on this platform");
        var command = new ClientCommand(
            "add",
            "Quarantine a test, or change its quarantine",
            example: "login.js --owner accounts --reason 'Bug 4711' --until 2027-06-01");
        command.Add(test, owner, reason, until, platform);
        return command.Runs(async call =>
        {
            var body = new
            {
                Test = call.Get(test),
                Owner = call.Get(owner),
                Reason = call.Get(reason),
                EndsAt = call.Get(until),
                Platform = call.Get(platform),
            };
            var made = await call.SendAsync(HttpMethod.Post, "quarantines", body);
            return call.Succeed(made, $"Quarantine {made.Text("id")} ends at {made.Text("ends_at")}.");
        });
    }

    private static ClientCommand Lift()
    {
        var id = new Operand<long>("ID", "The id that 'logherd quarantine list' shows");
        return new ClientCommand("lift", "End a quarantine now", example: "4") { id }.Runs(async call =>
        {
            var ended = await call.SendAsync(HttpMethod.Delete, $"quarantines/{call.Get(id)}");
            return call.Succeed(ended, $"{ended.Text("test")} is out of quarantine.");
        });
    }
}
