namespace Logherd.Ingest.Jobs;

/// <summary>Finds the job that a request names, by Treeherder's id or by its guid, or refuses the request.</summary>
internal static class JobFinder
{
    public static async Task<StoredJob> RequireAsync(Session session, Project project, long jobId)
    {
        const string sql = "SELECT * FROM jobs WHERE id = @jobId AND project_id = @Id";
        return await session.FindAsync<StoredJob>(sql, new { jobId, project.Id })
            ?? throw ProblemException.NotFound($"The project '{project.Name}' has no job {jobId}.");
    }

    public static async Task<StoredJob> RequireAsync(Session session, Project project, string guid) =>
        await new JobRows(session, project).LoadAsync([guid]) is [var job]
            ? job
            : throw ProblemException.NotFound($"The project '{project.Name}' has no job with the guid '{guid}'.");
}
