using System.Text.Json;
using Logherd.Features.Jobs;
using Logherd.Features.Pushes;

namespace Logherd.Features.Artifacts;

/// <summary>JSON that hangs on a job or a push. One that came before its job is waiting for it.</summary>
internal sealed record Artifact(
    long Id,
    [Revision("pushes.id")] string? Revision,
    [Sql("COALESCE(jobs.guid, artifacts.awaited_guid)")] string? JobGuid,
    [Sql("jobs.name")] string? JobName,
    string Name,
    string Type,
    [Sql("artifacts.content IS NULL")] bool Generated,
    [Sql("artifacts.awaited_guid IS NOT NULL")] bool Waiting,
    Timestamp CreatedAt,
    [Sql("artifacts.content")] JsonElement? Blob);

internal sealed class ArtifactQueries(Database database)
{
    private static readonly ListDefinition<Artifact> ArtifactList = new(
        """
        artifacts
        LEFT JOIN jobs ON jobs.id = artifacts.job_id
        LEFT JOIN pushes ON pushes.id = COALESCE(artifacts.push_id, jobs.push_id)
        """,
        "artifacts.id DESC")
    {
        ProjectColumn = "artifacts.project_id",
    };

    public Listing<Artifact> List(Project project) => new Generating(database, ArtifactList.In(database, project));

    public Listing<Artifact> OfJob(Project project, string guid) =>
        new Generating(database, ArtifactList.In(database, JobQueries.OfJob(project, guid, "artifacts.job_id")));

    public Listing<Artifact> OfPush(Project project, string revision) =>
        new Generating(database, ArtifactList.In(database, PushQueries.OfPush(project, revision, "artifacts.push_id")));

    public Task<List<JobInfoEntry>> JobInfoAsync(Job job, CancellationToken ct) =>
        database.ReadAsync(session => JobInfoEntry.LoadAsync(session, new() { [job.Id] = job.Guid }), ct);

    /// <summary>Makes the blobs of the generated artifacts on a page. An export has only what is stored.</summary>
    private sealed record Generating(Database Database, Listing<Artifact> Stored) : Listing<Artifact>
    {
        public override async Task<ListPage<Artifact>> ReadAsync(ListQuery<Artifact> query, CancellationToken ct)
        {
            if (!query.Fields.Any(field => field.MemberName == nameof(Artifact.Blob)))
            {
                return await Stored.ReadAsync(query, ct);
            }

            // Making a blob needs the artifact's id, even when that is not to be shown.
            var page = await Stored.ReadAsync(query with { Fields = Stored.Query.Fields }, ct);
            await Database.ReadAsync(session => FillAsync(new GeneratedArtifacts(session), page.Rows), ct);
            return page;
        }

        public override Task StreamAsync(
            ListQuery<Artifact> query, Func<IAsyncEnumerable<Artifact>, Task> read, CancellationToken ct) =>
            Stored.StreamAsync(query, read, ct);

        private static async Task FillAsync(GeneratedArtifacts generated, List<Artifact> artifacts)
        {
            foreach (var (index, artifact) in artifacts.Index().Where(each => each.Item.Generated).ToList())
            {
                artifacts[index] = artifact with { Blob = await generated.MakeAsync(artifact.Id) };
            }
        }
    }
}
