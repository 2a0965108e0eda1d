using Logherd.Features.Pushes;

namespace Logherd.Features.Jobs;

internal static class JobLists
{
    /// <summary>When a job ended or, if nobody said, when we first heard of it.</summary>
    public const string TimeSql = "COALESCE(jobs.ended_at, jobs.created_at)";

    /// <summary>The guid of the job that made this one unnecessary.</summary>
    public const string CoalescedToSql = """
        (SELECT MIN(successor.guid)
        FROM coalescings
        JOIN jobs AS successor ON successor.id = coalescings.job_id
        WHERE coalescings.project_id = jobs.project_id AND coalescings.guid = jobs.guid)
        """;

    public static readonly ListDefinition Jobs = new(
        "jobs",
        "jobs JOIN pushes ON pushes.id = jobs.push_id",
        [
            ListField.Id("jobs.id"),
            GuidField("guid", "jobs.id"),
            PushLists.RevisionField("jobs.push_id"),
            new("branch", "pushes.branch"),
            new("name", "jobs.name"),
            new("state", "jobs.state"),
            new("result", "jobs.result"),
            new("platform", "jobs.platform"),
            new("os", "jobs.os"),
            new("architecture", "jobs.architecture"),
            new("options", "jobs.options"),
            new("symbol", "jobs.symbol"),
            new("group_name", "jobs.group_name"),
            new("group_symbol", "jobs.group_symbol"),
            new("tier", "COALESCE(jobs.tier, 1)", FieldType.Integer),
            new("machine", "jobs.machine"),
            new("product", "jobs.product"),
            new("who", "jobs.who"),
            new("reason", "jobs.reason"),
            new("build_system", "jobs.build_system"),
            new("tests", "jobs.tests", FieldType.Integer),
            new("passed", "jobs.passed", FieldType.Integer),
            new("failed", "jobs.failed", FieldType.Integer),
            new("skipped", "jobs.skipped", FieldType.Integer),
            new("failures", "jobs.failures", FieldType.Integer),
            new("broken", "jobs.is_broken", FieldType.Boolean),
            new("results_expired", "jobs.results_expired_at IS NOT NULL", FieldType.Boolean),
            new("classification", Classifications.NameSql("jobs.classification_id")),
            new("classification_id", "jobs.classification_id", FieldType.Integer),
            new("coalesced_to", CoalescedToSql),
            new("retry_of", "jobs.retry_of"),
            new("submitted_at", "jobs.submitted_at", FieldType.Time),
            new("started_at", "jobs.started_at", FieldType.Time),
            new("ended_at", "jobs.ended_at", FieldType.Time),
            new("lost_at", "jobs.lost_at", FieldType.Time),
            new("time", TimeSql, FieldType.Time),
            new("updated_at", "jobs.updated_at", FieldType.Time),
            new("properties", "COALESCE(jobs.properties, '{}')", FieldType.Json),
        ],
        "jobs.id DESC")
    {
        ProjectColumn = "jobs.project_id",
    };

    public static readonly ListDefinition Files = new(
        "files",
        """
        job_files
        JOIN jobs ON jobs.id = job_files.job_id
        LEFT JOIN uploads ON uploads.hash = job_files.blob_hash AND uploads.project_id = jobs.project_id
            AND job_files.expired_at IS NULL
        LEFT JOIN blobs ON blobs.hash = uploads.hash
        """,
        [
            new("name", "job_files.name"),
            new("url", "job_files.url"),
            new("hash", "job_files.blob_hash"),
            new("size", "blobs.size", FieldType.Integer),
            new("expired", "job_files.expired_at IS NOT NULL", FieldType.Boolean),
        ],
        "job_files.id");

    /// <summary>The job's guid, for a list that joins <c>jobs</c>.</summary>
    public static ListField GuidField(string name, string jobIdColumn) =>
        new(name, "jobs.guid") { Lookup = new FieldLookup(jobIdColumn, FindIdsAsync) };

    /// <summary>What a row of another list shows of its job. The list joins <c>jobs</c> and <c>pushes</c>.</summary>
    public static ListField[] ContextFields(string jobIdColumn) =>
    [
        PushLists.RevisionField("jobs.push_id"),
        new("branch", "pushes.branch"),
        GuidField("job_guid", jobIdColumn),
        new("job_name", "jobs.name"),
        new("platform", "jobs.platform"),
    ];

    /// <summary>Scopes a list to the job that the route's guid names.</summary>
    public static ListRoutes.ScopeFinder OfJob(string jobIdColumn) => async (context, session) =>
        new ListScope(
            context.Project().Id,
            $"{jobIdColumn} = @jobId",
            new { jobId = await RequireIdAsync(context, session) });

    public static async Task<long> RequireIdAsync(HttpContext context, Session session)
    {
        var guid = context.RouteText("guid");
        return await FindIdsAsync(session, context.Project().Id, [guid]) is [var id]
            ? id
            : throw ProblemException.NotFound(
                $"The project '{context.Project().Name}' has no job with the guid '{guid}'.");
    }

    public static void MapJobsRoutes(this IEndpointRouteBuilder project)
    {
        var jobs = project.MapGroup("/jobs").WithTags("Jobs");
        jobs.MapList("", Jobs).Describe("Jobs, latest first");
        jobs.MapItem("/{guid}", Jobs, OfJob("jobs.id")).Describe("One job");
        jobs.MapList("/{guid}/files", Files, OfJob("job_files.job_id"))
            .Describe("A job's files, its manifest among them");
    }

    private static Task<List<long>> FindIdsAsync(Session session, long projectId, IReadOnlyList<string> guids)
    {
        var sql = $"SELECT id FROM jobs WHERE project_id = @projectId AND {session.In("guid", "@guids")}";
        return session.QueryAsync<long>(sql, new { projectId, guids = session.List(guids) });
    }
}
