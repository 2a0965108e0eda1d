using Logherd.Ingest.Logs;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Logs;

internal static class ReparseEndpoints
{
    public static void MapReparse(this IEndpointRouteBuilder routes)
    {
        routes.MapPost(AccessRules.ProjectRoute + "/reparse", Reparse)
            .RequireProject(Role.Write)
            .WithTags("Logs")
            .Describe("Parse stored logs again, behind fresh ones, with today's parser and rules")
            .WithParameter("revision", "Only the logs of this push.")
            .WithParameter("job_guid", "Only the logs of this job.")
            .WithParameter("failed", "true: only logs that failed or are blocked.")
            .WithParameter("outdated", "true: only logs that were parsed by an older parser or with older rules.");
    }

    private static async Task<Accepted<ReparseReceipt>> Reparse(
        string project,
        HttpRequest request,
        Database database,
        LogQueue queue,
        CancellationToken ct)
    {
        request.Query.AllowOnly("revision", "job_guid", "failed", "outdated");
        if (await request.ReadBytesAsync() is not ([] or [(byte)'{', (byte)'}']))
        {
            // Passing over a choice that was sent there would queue the whole project.
            throw ProblemException.BadRequest("This route takes no body. Choose the logs in the query string.");
        }

        var found = await database.ReadAsync(session => Project.FindAsync(session, project), ct)
            ?? throw ProblemException.NotFound($"There is no project '{project}'.");
        var choice = await database.ReadAsync(session => ReadChoiceAsync(session, found, request.Query), ct);
        return TypedResults.Accepted((string?)null, await new Reparsing(database, queue).QueueAsync(found, choice, ct));
    }

    private static async Task<ReparseChoice> ReadChoiceAsync(Session session, Project project, IQueryCollection query)
    {
        long? pushId = query.ContainsKey("revision")
            ? await PushFinder.RequireAsync(session, project, query.RequiredText("revision"))
            : null;
        long? jobId = query.ContainsKey("job_guid")
            ? await RequireJobAsync(session, project, query.RequiredText("job_guid"))
            : null;
        return new ReparseChoice(pushId, jobId, query.Flag("failed"), query.Flag("outdated"));
    }

    private static async Task<long> RequireJobAsync(Session session, Project project, string guid)
    {
        const string sql = "SELECT id FROM jobs WHERE project_id = @Id AND guid = @guid";
        return await session.FindAsync<long?>(sql, new { project.Id, guid })
            ?? throw ProblemException.NotFound($"The project '{project.Name}' has no job with the guid '{guid}'.");
    }
}
