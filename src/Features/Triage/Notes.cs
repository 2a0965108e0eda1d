using Logherd.Features.Jobs;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Triage;

/// <summary>Stores what people say of a job: notes and links to bugs. The caller holds the project's lock.</summary>
/// <param name="session">A transaction.</param>
/// <param name="project">The job's project.</param>
/// <param name="caller">The author of the change.</param>
internal sealed class NoteWriter(Session session, Project project, Caller caller)
{
    private const string NoteKind = "classification";
    private const string LinkKind = "bug_link";

    private readonly TriageEdit _edit = new(session, project, caller);

    /// <returns>The note's id.</returns>
    public async Task<long> AddNoteAsync(StoredJob job, Classification classification, string text)
    {
        const string sql = """
            INSERT INTO notes (project_id, job_id, classification_id, who, text, created_at)
            VALUES (@projectId, @jobId, @classificationId, @who, @text, @Now)
            RETURNING id
            """;
        var parameters = new
        {
            projectId = project.Id,
            jobId = job.Id,
            classificationId = classification.Id,
            who = caller.Name,
            text,
            session.Now,
        };
        var id = await session.FindAsync<long>(sql, parameters);
        await _edit.RecordAsync(NoteKind, job.Guid, before: null, new { classification = classification.Name, text });
        await ReclassifyAsync(job);
        return id;
    }

    public async Task<long> RemoveNoteAsync(long id)
    {
        var sql = $"""
            DELETE FROM notes
            WHERE id = @id AND project_id = @projectId
            RETURNING job_id, {Classifications.NameSql("classification_id")}, text
            """;
        var removed = await session.QueryAsync<(long, string, string)>(sql, new { id, projectId = project.Id });
        if (removed is not [var (jobId, classification, text)])
        {
            throw ProblemException.NotFound($"The project '{project.Name}' has no note {id}.");
        }

        var job = await JobFinder.RequireAsync(session, project, jobId);
        await _edit.RecordAsync(NoteKind, job.Guid, new { classification, text }, after: null);
        await ReclassifyAsync(job);
        return id;
    }

    /// <returns>The link's id.</returns>
    public async Task<long> LinkBugAsync(StoredJob job, long bugId, string type)
    {
        const string sql = """
            INSERT INTO bug_links (project_id, job_id, bug_id, type, who, created_at)
            VALUES (@projectId, @jobId, @bugId, @type, @who, @Now)
            ON CONFLICT (job_id, bug_id) DO NOTHING
            RETURNING id
            """;
        var parameters = new { projectId = project.Id, jobId = job.Id, bugId, type, who = caller.Name, session.Now };
        var id = await session.FindAsync<long?>(sql, parameters)
            ?? throw ProblemException.Conflict($"The job '{job.Guid}' is linked to bug {bugId} already.");
        await _edit.RecordAsync(LinkKind, job.Guid, before: null, new { bugId });
        return id;
    }

    public async Task<long> UnlinkBugAsync(long jobId, long bugId) =>
        await UnlinkAsync("job_id = @jobId AND bug_id = @bugId", new { jobId, bugId, project.Id })
        ?? throw ProblemException.NotFound(
            $"The project '{project.Name}' has no link from job {jobId} to bug {bugId}.");

    public async Task<long> UnlinkBugAsync(long linkId) =>
        await UnlinkAsync("id = @linkId", new { linkId, project.Id })
        ?? throw ProblemException.NotFound($"The project '{project.Name}' has no bug link {linkId}.");

    private async Task<long?> UnlinkAsync(string condition, object parameters)
    {
        var sql = $"DELETE FROM bug_links WHERE {condition} AND project_id = @Id RETURNING id, job_id, bug_id";
        if (await session.QueryAsync<(long, long, long)>(sql, parameters) is not [var (id, jobId, bugId)])
        {
            return null;
        }

        var job = await JobFinder.RequireAsync(session, project, jobId);
        await _edit.RecordAsync(LinkKind, job.Guid, new { bugId }, after: null);
        return id;
    }

    /// <summary>A job has the classification of its newest note.</summary>
    private async Task ReclassifyAsync(StoredJob job)
    {
        const string findNewest = "SELECT classification_id FROM notes WHERE job_id = @Id ORDER BY id DESC LIMIT 1";
        const string update = "UPDATE jobs SET classification_id = @newest, updated_at = @Now WHERE id = @Id";
        var newest = await session.FindAsync<long?>(findNewest, new { job.Id }) ?? Classifications.NotClassified;
        await session.ExecuteAsync(update, new { job.Id, newest, session.Now });

        var classification = Classifications.All.First(known => known.Id == newest).Name;
        var who = caller.Name;
        var payload = new { project = project.Name, JobGuid = job.Guid, JobName = job.Name, classification, who };
        Outbox.Add(session, project, "job.classified", payload);
    }
}
