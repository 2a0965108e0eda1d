using Logherd.Ingest.Jobs;

namespace Logherd.Features.Triage;

/// <summary>The links from jobs to bugs. We name a job by its guid, and Treeherder by its id.</summary>
internal sealed class BugLinks(Database database)
{
    private const string Kind = "bug_link";
    private const string DefaultType = "annotation";

    private static readonly ListDefinition<BugLink> LinkList = new(
        "bug_links JOIN jobs ON jobs.id = bug_links.job_id JOIN pushes ON pushes.id = jobs.push_id",
        "bug_links.id DESC")
    {
        ProjectColumn = "bug_links.project_id",
    };

    public Listing<BugLink> List(Project project) => LinkList.In(database, project);

    /// <returns>The link's id.</returns>
    public Task<long> AddAsync(string project, NewBugLink link, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var job = await JobFinder.RequireAsync(edit.Session, edit.Project, link.JobGuid);
            return await InsertAsync(edit, job, link.BugId, link.Type ?? DefaultType);
        }, ct);

    public Task AddAsync(string project, TreeherderBugLink link, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var job = await JobFinder.RequireAsync(edit.Session, edit.Project, link.JobId);
            return await InsertAsync(edit, job, link.BugId, link.Type ?? DefaultType);
        }, ct);

    public Task RemoveAsync(string project, long id, Caller by, CancellationToken ct)
    {
        var name = $"bug link {id}";
        return database.EditAsync(project, by, edit => DeleteAsync(edit, "bug_links.id = @id", new { id }, name), ct);
    }

    public Task RemoveAsync(string project, long jobId, long bugId, Caller by, CancellationToken ct)
    {
        const string condition = "job_id = @jobId AND bug_id = @bugId";
        var name = $"link from job {jobId} to bug {bugId}";
        return database.EditAsync(project, by, edit => DeleteAsync(edit, condition, new { jobId, bugId }, name), ct);
    }

    private static async Task<long> InsertAsync(TriageEdit edit, StoredJob job, long bugId, string type)
    {
        const string sql = """
            INSERT INTO bug_links (project_id, job_id, bug_id, type, who, created_at)
            VALUES (@projectId, @jobId, @bugId, @type, @Who, @Now)
            ON CONFLICT (job_id, bug_id) DO NOTHING
            RETURNING id
            """;
        var parameters = new { projectId = edit.Project.Id, jobId = job.Id, bugId, type, edit.Who, edit.Session.Now };
        var id = await edit.Session.FindAsync<long?>(sql, parameters)
            ?? throw ProblemException.Conflict($"The job '{job.Guid}' is linked to bug {bugId} already.");
        await edit.RecordAsync(Kind, job.Guid, before: null, new { bugId });
        return id;
    }

    private static async Task<BugLink> DeleteAsync(TriageEdit edit, string condition, object parameters, string name)
    {
        var link = await LinkList.FindAsync(edit.Session, new ListScope(edit.Project.Id, condition, parameters))
            ?? throw edit.Project.NotFound(name);
        await edit.Session.ExecuteAsync("DELETE FROM bug_links WHERE id = @Id", new { link.Id });
        await edit.RecordAsync(Kind, link.JobGuid, new { link.BugId }, after: null);
        return link;
    }
}
