using Logherd.Commands.Analytics;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd pin</c> and <c>logherd unpin</c>.</summary>
internal static class PinCommand
{
    public static ClientCommand Pin() =>
        Create("pin", "Keep all that a push has, whatever the retention policy says", HttpMethod.Put);

    public static ClientCommand Unpin() => Create("unpin", "Let a pinned push expire again", HttpMethod.Delete);

    private static ClientCommand Create(string name, string description, HttpMethod method)
    {
        var command = new ClientCommand(name, description, example: "5f1c0de");
        var revision = new RevisionInput(command);
        return command.Runs(async call =>
        {
            var push = await call.SendAsync(method, revision.PathOf(call, "pin"));
            var isPinned = push.IsTrue("pinned");
            call.Printer.Result(push, $"The push {push.Text("revision")} is {(isPinned ? "pinned" : "not pinned")}.");
            if (isPinned && push.IsTrue("results_expired"))
            {
                call.Printer.Note("Its results had expired already, and a pin does not bring them back.");
            }

            return ExitCodes.Success;
        });
    }
}
