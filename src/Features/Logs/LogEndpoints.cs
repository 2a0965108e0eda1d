using Logherd.Ingest.Logs;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Logs;

internal static class LogEndpoints
{
    public static async Task<Accepted> Reparse(
        string project,
        long id,
        Database database,
        LogQueue queue,
        CancellationToken ct)
    {
        const string condition = "id = @id AND project_id = (SELECT id FROM projects WHERE name = @project)";
        var queued = await database.WriteAsync(
            session => queue.RequeueAsync(session, condition, new { id, project }),
            ct);
        var findExpired = $"SELECT {LogQueue.HasExpired} FROM logs WHERE {condition}";
        if (queued == 0 && await database.ReadAsync(session => session.FindAsync<bool>(findExpired, new { id, project }), ct))
        {
            throw new ProblemException(
                StatusCodes.Status410Gone, $"Log {id} cannot be parsed again: its file or its results have expired.");
        }

        return queued == 1
            ? TypedResults.Accepted((string?)null)
            : throw ProblemException.NotFound($"The project '{project}' has no log {id}, or its step is still running.");
    }
}
