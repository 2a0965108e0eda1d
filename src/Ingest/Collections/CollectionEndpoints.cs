using System.Text.Json;

namespace Logherd.Ingest.Collections;

/// <summary>Takes arrays of pushes, jobs and artifacts, at our routes and at Treeherder's.</summary>
internal static class CollectionEndpoints
{
    private const string WellFormed = "well-formed JSON stored";
    private const string JobsUpdated = "Job successfully updated";

    public static void MapCollections(this IEndpointRouteBuilder routes)
    {
        var ours = routes.MapProjectGroup(Role.Write, "Collections");
        ours.MapCollection("/pushes", PostPushes, "pushes");
        ours.MapCollection("/jobs", PostJobs, "job envelopes");
        ours.MapCollection("/artifacts", PostArtifacts, "artifacts");

        var treeherder = routes.MapTreeherderWriteGroup();
        treeherder.MapCollection("/resultset", PostPushes, "pushes");
        treeherder.MapCollection("/push", PostPushes, "pushes");
        treeherder.MapCollection("/jobs", PostJobs, "job envelopes");
        treeherder.MapCollection("/objectstore", PostToObjectStore, "job envelopes");
        treeherder.MapCollection("/artifact", PostArtifacts, "artifacts");
    }

    private static void MapCollection(this RouteGroupBuilder group, string pattern, Delegate handler, string items) =>
        group.MapPost(pattern, handler).Describe($"Store an array of {items}").WithJsonBody<JsonElement[]>();

    private static async Task<CollectionReply> PostPushes([AsParameters] ProjectWrite request, IngestWriters writers)
    {
        var items = Collection.Read(await request.ReadJsonAsync(), PushItems.Read);
        var ids = await request.WriteAsync(async (session, project) =>
        {
            var writer = writers.Pushes(session, project);
            var stored = new List<long>();
            foreach (var push in items.Good)
            {
                stored.Add((await writer.SaveAsync(push)).Id);
            }

            return stored;
        });
        return items.Reply(WellFormed) with { Resultsets = ids };
    }

    private static async Task<CollectionReply> PostJobs([AsParameters] ProjectWrite request, IngestWriters writers)
    {
        var items = Collection.Read(await request.ReadJsonAsync(), JobItems.Read);
        await request.WriteAsync((session, project) => writers.Jobs(session, project).SaveAsync(items.Good));
        return items.Reply(JobsUpdated);
    }

    private static async Task<CollectionReply> PostToObjectStore(
        [AsParameters] ProjectWrite request, IngestWriters writers) =>
        await PostJobs(request, writers) with { Message = WellFormed };

    private static async Task<CollectionReply> PostArtifacts([AsParameters] ProjectWrite request, IngestWriters writers)
    {
        var items = Collection.Read(await request.ReadJsonAsync(), item => ArtifactItems.Read(item, writers.Observers));
        var waiting = await request.WriteAsync(
            (session, project) => writers.Artifacts(session, project).SaveAsync(items.Good));
        return items.Reply("Artifacts stored successfully") with { Waiting = waiting };
    }
}
