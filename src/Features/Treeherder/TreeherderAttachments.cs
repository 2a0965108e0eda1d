using Logherd.Features.Artifacts;
using static Logherd.Features.Treeherder.TreeherderField;

namespace Logherd.Features.Treeherder;

/// <summary>What hangs on a job, as Treeherder serves it: in bare arrays.</summary>
internal static class TreeherderAttachments
{
    private const string Narrow = "project_id + 0 = @projectId";

    /// <summary>A file that was only looked at is a log once it has turned out to be one.</summary>
    public static readonly TreeherderList Logs = new(
        "log",
        "logs",
        $"{Narrow} AND (kind IN ('log', 'buildbot') OR (kind = 'file' AND format IS NOT NULL))",
        "id",
        [
            Integer("id", "id"),
            Integer("job_id", "job_id"),
            new("name", "name"),
            new("url", "url"),
            new("parse_status", "parse_status"),
            Seconds("parse_timestamp", "parsed_at"),
        ]);

    private static readonly TreeherderList Artifacts = new(
        "artifact",
        "artifacts",
        "project_id = @projectId AND awaited_guid IS NULL",
        "id DESC",
        [
            Integer("id", "id"),
            Integer("job_id", "job_id") with { NarrowCondition = Narrow },
            Integer("result_set_id", "push_id") with { NarrowCondition = Narrow },
            new("name", "name"),
            new("type", "type"),
            new("blob", "content", FieldType.Json),
        ]);

    private static readonly TreeherderList Notes = new(
        "note",
        "notes",
        Narrow,
        "id DESC",
        [
            Integer("id", "id"),
            Integer("job_id", "job_id"),
            Integer("failure_classification_id", "classification_id"),
            new("who", "who"),
            new("note", "text"),
            Seconds("note_timestamp", "created_at"),
        ]);

    private static readonly TreeherderList BugLinks = new(
        "link to a bug",
        "bug_links",
        "project_id = @projectId",
        "id",
        [
            Integer("job_id", "job_id") with { NarrowCondition = Narrow },
            Integer("bug_id", "bug_id"),
            new("type", "type"),
            Seconds("submit_timestamp", "created_at"),
            new("who", "who"),
        ]);

    public static void MapTreeherderAttachments(this IEndpointRouteBuilder project)
    {
        const string jobIds = "The job's id; may be repeated.";
        project.MapRead("/job-log-url", read => ListOfJobsAsync(read, Logs))
            .Describe("The logs of some jobs")
            .WithParameter("job_id", jobIds, isRequired: true);
        project.MapRead("/job-log-url/{id:long}", async read => await FindAsync(read, Logs)).Describe("One log");
        project.MapRead("/artifact", ListArtifactsAsync).Describe("Artifacts, latest first");
        project.MapRead("/artifact/{id:long}", GetArtifactAsync).Describe("One artifact");
        project.MapRead("/note", read => ListOfJobsAsync(read, Notes))
            .Describe("The notes of some jobs, latest first")
            .WithParameter("job_id", jobIds, isRequired: true);
        project.MapRead("/note/{id:long}", async read => await FindAsync(read, Notes)).Describe("One note");
        project.MapRead(
            "/bug-job-map", async read => await read.ListAsync(BugLinks, TreeherderPage.Read(read.Parameters)))
            .Describe("Links from jobs to bugs");
        project.MapRead("/bug-job-map/{jobId:long}-{bugId:long}", GetBugLinkAsync)
            .Describe("One link from a job to a bug");
    }

    private static async Task<object> ListOfJobsAsync(TreeherderRead read, TreeherderList list) =>
        read.Parameters.ContainsKey("job_id") || read.Parameters.ContainsKey("job_id__in")
            ? await read.ListAsync(list, TreeherderPage.Everything)
            : throw new InvalidFieldException("job_id", "is required");

    private static Task<Dictionary<string, object?>> FindAsync(TreeherderRead read, TreeherderList list) =>
        read.Query(list).Where("id", "=", read.Id()).ReadOneAsync();

    private static async Task<object> ListArtifactsAsync(TreeherderRead read)
    {
        var artifacts = await read.ListAsync(Artifacts, TreeherderPage.Read(read.Parameters));
        await GenerateBlobsAsync(read.Session, artifacts);
        return artifacts;
    }

    private static async Task<object> GetArtifactAsync(TreeherderRead read)
    {
        var artifact = await FindAsync(read, Artifacts);
        await GenerateBlobsAsync(read.Session, [artifact]);
        return artifact;
    }

    private static async Task GenerateBlobsAsync(Session session, List<Dictionary<string, object?>> artifacts)
    {
        var generated = new GeneratedArtifacts(session);
        foreach (var artifact in artifacts)
        {
            artifact["blob"] ??= await generated.MakeAsync((long)artifact["id"]!);
        }
    }

    private static async Task<object> GetBugLinkAsync(TreeherderRead read) =>
        await read.Query(BugLinks).Where("job_id", "=", read.Id("jobId")).Where("bug_id", "=", read.Id("bugId"))
            .ReadOneAsync();
}
