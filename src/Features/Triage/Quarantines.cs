namespace Logherd.Features.Triage;

internal sealed class Quarantines(Database database)
{
    public const string Kind = "quarantine";

    private static readonly ListDefinition<Quarantine> All = new("quarantines", "id DESC")
    {
        ProjectColumn = "project_id",
    };

    private static readonly ListDefinition<Quarantine> Active = All with
    {
        Condition = "ends_at > @Now",
        DefaultOrder = "ends_at DESC, id",
    };

    /// <summary>Those that have not ended, the longest lasting first.</summary>
    public static Task<List<Quarantine>> LoadActiveAsync(Session session, long projectId) =>
        Active.ReadAllAsync(session, AtPresent(session, projectId));

    /// <inheritdoc cref="LoadActiveAsync"/>
    public Task<List<Quarantine>> ActiveAsync(Project project, CancellationToken ct) =>
        database.ReadAsync(session => LoadActiveAsync(session, project.Id), ct);

    public Listing<Quarantine> List(Project project) =>
        All.In(database, session => Task.FromResult(AtPresent(session, project.Id)));

    /// <summary>A test that is in quarantine on that platform already has its quarantine changed.</summary>
    public Task<Saved<Quarantine>> AddAsync(string project, NewQuarantine wanted, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            if (wanted.EndsAt <= edit.Session.Now)
            {
                throw new InvalidFieldException("ends_at", "must be in the future");
            }

            var active = await LoadActiveAsync(edit.Session, edit.Project.Id);
            if (active.Find(other => other.Test == wanted.Test && other.Platform == wanted.Platform) is not { } old)
            {
                return new Saved<Quarantine>(await InsertAsync(edit, wanted), IsNew: true);
            }

            var changed = old with { Owner = wanted.Owner, Reason = wanted.Reason, EndsAt = wanted.EndsAt };
            return new Saved<Quarantine>(await UpdateAsync(edit, old, changed), IsNew: false);
        }, ct);

    /// <summary>The row stays, to explain why the gate let earlier pushes through.</summary>
    public Task<Quarantine> LiftAsync(string project, long id, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var old = await RequireAsync(edit, id);
            var ended = old with { EndsAt = Math.Min(old.EndsAt, edit.Session.Now), Active = false };
            return await UpdateAsync(edit, old, ended);
        }, ct);

    private static ListScope AtPresent(Session session, long projectId) =>
        new(projectId, Parameters: new { session.Now });

    private static async Task<Quarantine> RequireAsync(TriageEdit edit, long id) =>
        await All.FindAsync(edit.Session, new ListScope(edit.Project.Id, "id = @id", new { id, edit.Session.Now }))
        ?? throw edit.Project.NotFound($"quarantine with the id {id}");

    private static async Task<Quarantine> InsertAsync(TriageEdit edit, NewQuarantine wanted)
    {
        const string sql = """
            INSERT INTO quarantines (project_id, test, platform, owner, reason, ends_at, created_by, created_at)
            VALUES (@projectId, @Test, @Platform, @Owner, @Reason, @EndsAt, @Who, @Now)
            RETURNING id
            """;
        var parameters = new Dapper.DynamicParameters(wanted);
        parameters.AddDynamicParams(new { projectId = edit.Project.Id, edit.Who, edit.Session.Now });
        var added = await RequireAsync(edit, await edit.Session.FindAsync<long>(sql, parameters));
        await edit.RecordAsync(Kind, added.Test, before: null, added.Snapshot());
        return added;
    }

    private static async Task<Quarantine> UpdateAsync(TriageEdit edit, Quarantine old, Quarantine changed)
    {
        const string sql = "UPDATE quarantines SET owner = @Owner, reason = @Reason, ends_at = @EndsAt WHERE id = @Id";
        await edit.Session.ExecuteAsync(sql, changed);
        await edit.RecordAsync(Kind, old.Test, old.Snapshot(), changed.Snapshot());
        return changed;
    }
}
