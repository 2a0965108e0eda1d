using System.ComponentModel;
using System.Text.Json.Serialization;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Logs;

namespace Logherd.Features.Logs;

/// <summary>A misspelt or empty choice is refused, since passing over it would queue the whole project.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record ReparseRequest(
    [Description("Only the logs of this push.")] Patch<string> Revision,
    [Description("Only the logs of this job.")] Patch<string> JobGuid,
    [Description("true: only logs that failed or are blocked.")] bool Failed = false,
    [Description("true: only logs that were parsed by an older parser or with older rules.")] bool Outdated = false)
    : IQueryParameters<ReparseRequest>;

/// <summary>Takes requests to parse logs again.</summary>
internal sealed class ReparseRequests(Database database, LogQueue queue)
{
    public async Task QueueLogAsync(string project, long id, CancellationToken ct)
    {
        const string condition = "id = @id AND project_id = (SELECT id FROM projects WHERE name = @project)";
        var parameters = new { id, project };
        if (await database.WriteAsync(session => queue.RequeueAsync(session, condition, parameters), ct) == 1)
        {
            return;
        }

        var findExpired = $"SELECT {LogQueue.HasExpired} FROM logs WHERE {condition}";
        throw await database.ReadAsync(session => session.FindAsync<bool>(findExpired, parameters), ct)
            ? new ProblemException(
                StatusCodes.Status410Gone, $"Log {id} cannot be parsed again: its file or its results have expired.")
            : ProblemException.NotFound($"The project '{project}' has no log {id}, or its step is still running.");
    }

    public async Task<ReparseReceipt> QueueAsync(string projectName, ReparseRequest request, CancellationToken ct)
    {
        var project = await database.ReadAsync(session => Project.FindAsync(session, projectName), ct)
            ?? throw ProblemException.NotFound($"There is no project '{projectName}'.");
        var choice = await database.ReadAsync(session => ResolveAsync(session, project, request), ct);
        return await new Reparsing(database, queue).QueueAsync(project, choice, ct);
    }

    private static async Task<ReparseChoice> ResolveAsync(Session session, Project project, ReparseRequest request)
    {
        var (revision, guid, failed, outdated) = request;
        long? pushId = revision.IsGiven ? await PushFinder.RequireAsync(session, project, revision.Or("")) : null;
        var job = guid.IsGiven ? await JobFinder.RequireAsync(session, project, guid.Or("")) : null;
        return new ReparseChoice(pushId, job?.Id, failed, outdated);
    }
}
