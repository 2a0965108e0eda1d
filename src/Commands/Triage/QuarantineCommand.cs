using System.CommandLine;
using Logherd.Commands.Remote;
using Logherd.Commands.Terminal;

namespace Logherd.Commands.Triage;

/// <summary><c>logherd quarantine</c>: tests whose failures, for a time, do not stop the gate.</summary>
internal static class QuarantineCommand
{
    public static Command Create() =>
        new("quarantine", "Keep a test's failures from stopping the gate, for a time") { List(), Add(), Lift() };

    private static ListCommand List() =>
        new ListCommand(
            "list", "List quarantines", "quarantines", "id", "test", "platform", "owner", "ends_at", "active", "reason")
            .Filter("--active", "active", "true for those in force, false for those that have ended")
            .Filter("--owner", "owner", "Only those of this owner");

    private static ClientCommand Add()
    {
        var test = new Argument<string>("TEST") { Description = "Its whole name; * stands for any text" };
        var owner = new Option<string>("--owner") { Description = "Who is to fix it", Required = true };
        var reason = new Option<string>("--reason") { Description = "Why", Required = true };
        var until = new Option<string>("--until")
        {
            Description = "When it ends: a date or a time, in UTC",
            Required = true,
        };
        var platform = new Option<string>("--platform") { Description = "Only on this platform" };
        var command = new ClientCommand("add", "Quarantine a test, or change its quarantine")
        {
            test,
            owner,
            reason,
            until,
            platform,
        };
        return command.Runs(async call =>
        {
            var body = new
            {
                Test = call.Parsed.GetValue(test),
                Owner = call.Parsed.GetValue(owner),
                Reason = call.Parsed.GetValue(reason),
                EndsAt = call.Parsed.GetValue(until),
                Platform = call.Parsed.GetValue(platform),
            };
            var made = await call.SendAsync(HttpMethod.Post, "quarantines", body);
            call.Printer.Result(made, $"Quarantine {made.GetProperty("id")} ends at {made.GetProperty("ends_at")}.");
            return ExitCodes.Success;
        });
    }

    private static ClientCommand Lift()
    {
        var id = new Argument<long>("ID") { Description = "The id that 'logherd quarantine list' shows" };
        return new ClientCommand("lift", "End a quarantine now") { id }.Runs(async call =>
        {
            var ended = await call.SendAsync(HttpMethod.Delete, $"quarantines/{call.Parsed.GetValue(id)}");
            call.Printer.Result(ended, $"{ended.GetProperty("test")} is out of quarantine.");
            return ExitCodes.Success;
        });
    }
}
