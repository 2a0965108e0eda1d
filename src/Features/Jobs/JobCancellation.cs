using Logherd.Ingest;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Jobs;

internal sealed record CancelReply(string Message, int Cancelled);

/// <summary>Records that unfinished jobs were cancelled. Stopping them is up to the build system.</summary>
internal static class CancelEndpoints
{
    public static void MapCancels(this IEndpointRouteBuilder routes)
    {
        const string oneJob = "End an unfinished job with the result usercancel";
        const string wholePush = "End a push's unfinished jobs with the result usercancel";
        routes.MapProjectWriteGroup("Jobs").MapPost("/jobs/{guid}/cancel", CancelByGuid).Describe(oneJob);

        var treeherder = routes.MapTreeherderWriteGroup();
        treeherder.MapPost("/jobs/{id:long}/cancel", CancelById).Describe(oneJob);
        treeherder.MapPost("/resultset/{id:long}/cancel_all", CancelPush).Describe(wholePush);
        treeherder.MapPost("/push/{id:long}/cancel_all", CancelPush).Describe(wholePush);
    }

    private static Task<CancelReply> CancelByGuid(
        [AsParameters] ProjectWrite request, string guid, IngestWriters writers) =>
        request.WriteAsync(async (session, project) =>
        {
            var job = await JobFinder.RequireAsync(session, project, RouteValues.Decode(guid));
            return Reply(await writers.Jobs(session, project).CancelAsync([job.Guid]));
        });

    private static Task<CancelReply> CancelById([AsParameters] ProjectWrite request, long id, IngestWriters writers) =>
        request.WriteAsync(async (session, project) =>
        {
            var job = await JobFinder.RequireAsync(session, project, id);
            return Reply(await writers.Jobs(session, project).CancelAsync([job.Guid]));
        });

    private static Task<CancelReply> CancelPush([AsParameters] ProjectWrite request, long id, IngestWriters writers) =>
        request.WriteAsync(async (session, project) =>
        {
            const string findPush = "SELECT id FROM pushes WHERE id = @id AND project_id = @projectId";
            var pushId = await session.FindAsync<long?>(findPush, new { id, projectId = project.Id })
                ?? throw ProblemException.NotFound($"The project '{project.Name}' has no push {id}.");
            var guids = await session.QueryAsync<string>(
                "SELECT guid FROM jobs WHERE push_id = @pushId", new { pushId });
            return Reply(await writers.Jobs(session, project).CancelAsync(guids));
        });

    private static CancelReply Reply(int count) => new($"Unfinished jobs cancelled: {count}", count);
}
