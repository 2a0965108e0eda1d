using System.Net;
using Logherd.Client;

namespace Logherd.Commands.Admin;

/// <summary><c>logherd dead-letters</c>: the messages that could not be understood.</summary>
internal static class DeadLettersCommand
{
    private const string Route = "/api/v1/dead_letters";

    public static Command Create() => new("dead-letters", "See, replay and discard messages that were not understood")
    {
        new ListCommand("list", "List them, with their causes", example: "--limit 10")
            .Reads(Route, ["id", "received_at", "source", "routing_key", "cause"]),
        Show(),
        ForEach("replay", "Handle them again, and remove those that are now understood", ReplayAsync),
        ForEach("discard", "Remove them for good", DiscardAsync),
    };

    private static ClientCommand Show()
    {
        var id = new Operand<long>("ID", "The id that 'logherd dead-letters list' shows");
        return new ClientCommand("show", "Print a message", example: "17") { id }.Runs(async call =>
        {
            var letter = call.Get(id);
            var lines = await call.ReadLinesAsync($"{Route}/{letter}/body").ToListAsync();
            return call.Succeed(new { Id = letter, Body = string.Join('\n', lines) }, lines);
        });
    }

    private static ClientCommand ForEach(string name, string description, Func<ClientCall, long, Task<bool>> handle)
    {
        var ids = new Operand<long[]>("[ID...]", "The ids that 'logherd dead-letters list' shows");
        var all = new Flag<bool>("--all", "Every one, oldest first");
        return new ClientCommand(name, description, example: "17 18") { ids, all }.Runs(async call =>
        {
            var chosen = (call.Get(ids) ?? [], call.Get(all)) switch
            {
                ([], true) => await ListAllAsync(call),
                ([_, ..] given, false) => given,
                _ => throw new UsageException("Give some ids or --all, but not both."),
            };
            var isAllDone = true;
            foreach (var id in chosen)
            {
                isAllDone &= await handle(call, id);
            }

            return isAllDone ? ExitCodes.Success : ExitCodes.Failed;
        });
    }

    /// <summary>All of them before the first is handled, which would shift the pages.</summary>
    private static async Task<long[]> ListAllAsync(ClientCall call) =>
        await call.Server.ListAsync(Route, new ListOptions().OrderBy("id"), call.Cancellation)
            .Select(letter => letter.Number("id"))
            .ToArrayAsync();

    private static async Task<bool> ReplayAsync(ClientCall call, long id)
    {
        try
        {
            var job = await call.SendAsync(HttpMethod.Post, $"{Route}/{id}/replay");
            var (project, jobGuid) = (job.Text("project"), job.Text("job_guid"));
            call.Printer.Result(
                new { id, Replayed = true, project, jobGuid }, $"{id}: stored as the job {jobGuid} of {project}.");
            return true;
        }
        catch (LogherdException problem)
            when (problem.StatusCode is HttpStatusCode.BadRequest or HttpStatusCode.NotFound)
        {
            call.Printer.Result(new { id, Replayed = false, Error = problem.Message }, $"{id}: {problem.Message}");
            return false;
        }
    }

    private static async Task<bool> DiscardAsync(ClientCall call, long id)
    {
        await call.SendAsync(HttpMethod.Delete, $"{Route}/{id}");
        call.Printer.Result(new { id, Discarded = true }, $"{id}: discarded.");
        return true;
    }
}
