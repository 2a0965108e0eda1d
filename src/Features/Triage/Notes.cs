using Logherd.Features.Jobs;
using Logherd.Ingest.Jobs;

namespace Logherd.Features.Triage;

/// <summary>The notes that classify jobs. We name a job by its guid, and Treeherder by its id.</summary>
internal sealed class Notes(Database database)
{
    private const string Kind = "classification";

    private static readonly ListDefinition<Note> NoteList = new(
        "notes JOIN jobs ON jobs.id = notes.job_id JOIN pushes ON pushes.id = jobs.push_id", "notes.id DESC")
    {
        ProjectColumn = "notes.project_id",
    };

    public Listing<Note> List(Project project) => NoteList.In(database, project);

    /// <returns>The note's id.</returns>
    public Task<long> AddAsync(string project, NewNote note, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var job = await JobFinder.RequireAsync(edit.Session, edit.Project, note.JobGuid);
            return await InsertAsync(edit, job, note.Classification, note.Text ?? "");
        }, ct);

    public Task AddAsync(string project, TreeherderNote note, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var job = await JobFinder.RequireAsync(edit.Session, edit.Project, note.JobId);
            return await InsertAsync(edit, job, note.FailureClassificationId, note.Note ?? note.Text ?? "");
        }, ct);

    public Task RemoveAsync(string project, long id, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var note = await NoteList.FindAsync(edit.Session, ListScope.WithId(edit.Project, "notes.id", id))
                ?? throw edit.Project.NotFound($"note {id}");
            await edit.Session.ExecuteAsync("DELETE FROM notes WHERE id = @id", new { id });
            await edit.RecordAsync(Kind, note.JobGuid, new { note.Classification, note.Text }, after: null);
            await ReclassifyAsync(edit, await JobFinder.RequireAsync(edit.Session, edit.Project, note.JobGuid));
            return note;
        }, ct);

    private static async Task<long> InsertAsync(TriageEdit edit, StoredJob job, string classification, string text)
    {
        const string sql = """
            INSERT INTO notes (project_id, job_id, classification_id, who, text, created_at)
            VALUES (@projectId, @jobId, @classificationId, @Who, @text, @Now)
            RETURNING id
            """;
        var classificationId = Classifications.All.First(known => known.Name == classification).Id;
        var (session, project, _) = edit;
        var parameters = new { projectId = project.Id, jobId = job.Id, classificationId, edit.Who, text, session.Now };
        var id = await session.FindAsync<long>(sql, parameters);
        await edit.RecordAsync(Kind, job.Guid, before: null, new { classification, text });
        await ReclassifyAsync(edit, job);
        return id;
    }

    /// <summary>A job has the classification of its newest note.</summary>
    private static async Task ReclassifyAsync(TriageEdit edit, StoredJob job)
    {
        const string findNewest = "SELECT classification_id FROM notes WHERE job_id = @Id ORDER BY id DESC LIMIT 1";
        const string update = "UPDATE jobs SET classification_id = @newest, updated_at = @Now WHERE id = @Id";
        var (session, project, _) = edit;
        var newest = await session.FindAsync<long?>(findNewest, new { job.Id }) ?? Classifications.NotClassified;
        await session.ExecuteAsync(update, new { job.Id, newest, session.Now });

        var classification = Classifications.All.First(known => known.Id == newest).Name;
        var payload = new { project = project.Name, JobGuid = job.Guid, JobName = job.Name, classification, edit.Who };
        Outbox.Add(session, project, "job.classified", payload);
    }
}
