using Logherd.Ingest.Jobs;

namespace Logherd.Features.Jobs;

internal sealed class JobQueries(Database database)
{
    private static readonly ListDefinition<Job> JobList = new(
        "jobs JOIN pushes ON pushes.id = jobs.push_id", "jobs.id DESC")
    {
        ProjectColumn = "jobs.project_id",
    };

    private static readonly ListDefinition<JobFile> FileList = new(
        """
        job_files
        JOIN jobs ON jobs.id = job_files.job_id
        LEFT JOIN uploads ON uploads.hash = job_files.blob_hash AND uploads.project_id = jobs.project_id
            AND job_files.expired_at IS NULL
        LEFT JOIN blobs ON blobs.hash = uploads.hash
        """,
        "job_files.id");

    /// <summary>Narrows a list to the job that a guid names, or refuses the guid.</summary>
    public static Func<Session, Task<ListScope>> OfJob(Project project, string guid, string jobIdColumn) =>
        async session =>
        {
            var job = await JobFinder.RequireAsync(session, project, guid);
            return ListScope.WithId(project, jobIdColumn, job.Id);
        };

    public Listing<Job> List(Project project) => JobList.In(database, project);

    public async Task<Job> GetAsync(Project project, string guid, CancellationToken ct) =>
        await JobList.In(database, OfJob(project, guid, "jobs.id")).FirstOrDefaultAsync(ct)
        ?? throw ProblemException.NotFound("None of the jobs has this id.");

    public Listing<JobFile> Files(Project project, string guid) =>
        FileList.In(database, OfJob(project, guid, "job_files.job_id"));

    public Listing<JobStep> Steps(Project project, string guid) => database.Compute<JobStep>(async session =>
    {
        var job = await JobFinder.RequireAsync(session, project, guid);
        return await JobSteps.LoadAsync(session, job.Id);
    });
}
