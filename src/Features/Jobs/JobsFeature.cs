namespace Logherd.Features.Jobs;

internal static class JobsFeature
{
    public static void AddJobs(this IServiceCollection services) =>
        services.AddSingleton<JobQueries>().AddSingleton<JobCancellation>();

    public static void MapJobs(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Jobs");
        project.MapList("/jobs", List).Describe("Jobs, latest first");
        project.MapGet("/jobs/{guid}", Get).Describe("One job");
        project.MapList("/jobs/{guid}/files", ListFiles).Describe("A job's files, its manifest among them");
        project.MapList("/jobs/{guid}/steps", ListSteps).Describe("A job's steps, in order");

        const string oneJob = "End an unfinished job with the result usercancel";
        const string wholePush = "End a push's unfinished jobs with the result usercancel";
        routes.MapProjectGroup(Role.Write, "Jobs").MapPost("/jobs/{guid}/cancel", Cancel).Describe(oneJob);
        var treeherder = routes.MapTreeherderWriteGroup();
        treeherder.MapPost("/jobs/{id:long}/cancel", CancelById).Describe(oneJob);
        treeherder.MapPost("/resultset/{id:long}/cancel_all", CancelPush).Describe(wholePush);
        treeherder.MapPost("/push/{id:long}/cancel_all", CancelPush).Describe(wholePush);
    }

    private static Listing<Job> List(Project project, JobQueries jobs) => jobs.List(project);

    private static Task<Job> Get(Project project, string guid, JobQueries jobs, CancellationToken ct) =>
        jobs.GetAsync(project, guid, ct);

    private static Listing<JobFile> ListFiles(Project project, string guid, JobQueries jobs) =>
        jobs.Files(project, guid);

    private static Listing<JobStep> ListSteps(Project project, string guid, JobQueries jobs) =>
        jobs.Steps(project, guid);

    private static Task<CancelReply> Cancel(string project, string guid, JobCancellation jobs, CancellationToken ct) =>
        jobs.CancelJobAsync(project, guid, ct);

    private static Task<CancelReply> CancelById(string project, long id, JobCancellation jobs, CancellationToken ct) =>
        jobs.CancelJobAsync(project, id, ct);

    private static Task<CancelReply> CancelPush(string project, long id, JobCancellation jobs, CancellationToken ct) =>
        jobs.CancelPushAsync(project, id, ct);
}
