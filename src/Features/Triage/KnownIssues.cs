namespace Logherd.Features.Triage;

internal sealed record BugImport(int Added, int Changed, int Unchanged);

internal sealed class KnownIssues(Database database)
{
    /// <summary>What the triage history calls a known issue.</summary>
    public const string Kind = "known_issue";

    /// <summary>For matching and editing, which do without the three queries that find an issue's latest fix.</summary>
    public static readonly ListDefinition<KnownIssue> WithoutFixes = new("known_issues", "known_issues.id")
    {
        ProjectColumn = "known_issues.project_id",
        Overrides =
        {
            [nameof(KnownIssue.FixedIn)] = "NULL",
            [nameof(KnownIssue.FixedBranch)] = "NULL",
            [nameof(KnownIssue.FixedAt)] = "NULL",
        },
    };

    private static readonly ListDefinition<KnownIssue> IssueList = new("known_issues", "id DESC")
    {
        ProjectColumn = "project_id",
    };

    private static readonly ListDefinition<Fix> FixList = new(
        $"known_issues JOIN fixes ON {Fix.OfIssueSql} JOIN pushes ON pushes.id = fixes.push_id",
        "pushes.pushed_at DESC, pushes.id DESC, fixes.commit_id")
    {
        ProjectColumn = "known_issues.project_id",
    };

    public static async Task<KnownIssue> RequireAsync(Session session, Project project, long id) =>
        await IssueList.FindAsync(session, ListScope.WithId(project, "id", id))
        ?? throw project.NotFound($"known issue with the id {id}");

    public Listing<KnownIssue> List(Project project) => IssueList.In(database, project);

    public Task<KnownIssue?> FindAsync(Project project, long id, CancellationToken ct) =>
        IssueList.In(database, ListScope.WithId(project, "id", id)).FirstOrDefaultAsync(ct);

    public Listing<Fix> Fixes(Project project, long id) =>
        FixList.In(database, ListScope.WithId(project, "known_issues.id", id));

    /// <summary>Where the project has an issue with this bug already, that one is changed.</summary>
    public Task<Saved<KnownIssue>> AddAsync(string project, KnownIssueChange change, Caller by, CancellationToken ct)
    {
        var bug = change.Bug.IsGiven ? change.Bug.Or("") : throw new InvalidFieldException("bug", "is required");
        return database.EditAsync(project, by, async edit =>
        {
            var old = (await LoadAsync(edit, [bug])).GetValueOrDefault(bug);
            if (old is null && !change.Summary.IsGiven)
            {
                throw new InvalidFieldException("summary", "is required");
            }

            var issue = change.ApplyTo(old ?? new KnownIssue(Id: 0, bug, Summary: ""), edit.Session.Now);
            return new Saved<KnownIssue>(await SaveAsync(edit, old, issue), IsNew: old is null);
        }, ct);
    }

    public Task<KnownIssue> ChangeAsync(
        string project, long id, KnownIssueChange change, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var old = await RequireAsync(edit.Session, edit.Project, id);
            var issue = change.ApplyTo(old, edit.Session.Now);
            if (issue.Bug != old.Bug)
            {
                await RenameAsync(edit, issue);
            }

            return await SaveAsync(edit, old, issue);
        }, ct);

    /// <summary>Withdraws its fixes, and clears its resolution.</summary>
    public Task<KnownIssue> ReopenAsync(string project, long id, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var old = await RequireAsync(edit.Session, edit.Project, id);
            var commits = await new FixWriter(edit.Session, edit.Project.Id).WithdrawAsync(old.Bug);
            if (commits.Count > 0)
            {
                await edit.RecordAsync([new(Kind, old.Bug, new { commits }, After: null) { Action = "reopened" }]);
            }

            var issue = old.Resolution == "" ? old : old with { Resolution = "", ChangedAt = edit.Session.Now };
            return await SaveAsync(edit, old, issue);
        }, ct);

    public Task RemoveAsync(string project, long id, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var old = await RequireAsync(edit.Session, edit.Project, id);
            await edit.RecordAsync(Kind, old.Bug, old.Snapshot(), after: null);
            return await edit.Session.ExecuteAsync("DELETE FROM known_issues WHERE id = @id", new { id });
        }, ct);

    /// <summary>Adds or updates the bugs of a <see cref="BugzillaList"/>.</summary>
    public Task<BugImport> ImportAsync(string project, List<KnownIssue> bugs, Caller by, CancellationToken ct) =>
        database.EditAsync(project, by, async edit =>
        {
            var stored = await LoadAsync(edit, bugs.Select(bug => bug.Bug));
            var changes = bugs
                .Select(bug => (Old: stored.GetValueOrDefault(bug.Bug), Listed: bug))
                .Select(pair => (pair.Old, New: Merge(pair.Old, pair.Listed, edit.Session.Now)))
                .Where(change => change.Old != change.New)
                .ToList();
            await SaveAllAsync(edit, changes);
            var added = changes.Count(change => change.Old is null);
            return new BugImport(added, changes.Count - added, bugs.Count - changes.Count);
        }, ct);

    /// <summary>The tracker knows nothing of rules, so one that was added here stays.</summary>
    private static KnownIssue Merge(KnownIssue? old, KnownIssue listed, Timestamp now) => listed with
    {
        Id = old?.Id ?? 0,
        Test = old?.Test,
        Message = old?.Message,
        MessageRegex = old?.MessageRegex,
        ChangedAt = listed.ChangedAt != default ? listed.ChangedAt : old?.ChangedAt ?? now,
    };

    private static async Task<Dictionary<string, KnownIssue>> LoadAsync(TriageEdit edit, IEnumerable<string> bugs)
    {
        // As the list's own condition, it leaves the planner the index on project and bug.
        var named = WithoutFixes with { Condition = edit.Session.In("bug", "@bugs") };
        var scope = new ListScope(edit.Project.Id, Parameters: new { bugs = edit.Session.List(bugs) });
        return (await named.ReadAllAsync(edit.Session, scope)).ToDictionary(issue => issue.Bug);
    }

    private static async Task RenameAsync(TriageEdit edit, KnownIssue issue)
    {
        if ((await LoadAsync(edit, [issue.Bug])).Count > 0)
        {
            throw ProblemException.Conflict($"Another known issue has the bug '{issue.Bug}'.");
        }

        await edit.Session.ExecuteAsync("UPDATE known_issues SET bug = @Bug WHERE id = @Id", issue);
    }

    private static async Task<KnownIssue> SaveAsync(TriageEdit edit, KnownIssue? old, KnownIssue issue)
    {
        var stored = await SaveAllAsync(edit, [(old, issue)]);
        return await RequireAsync(edit.Session, edit.Project, stored[issue.Bug].Id);
    }

    private static async Task<Dictionary<string, KnownIssue>> SaveAllAsync(
        TriageEdit edit, List<(KnownIssue? Old, KnownIssue New)> changes)
    {
        var rows = RowBatch.Of("known_issues", changes.ConvertAll(change => change.New))
            .Integer("project_id", _ => edit.Project.Id)
            .Text("bug", issue => issue.Bug)
            .Text("summary", issue => issue.Summary)
            .Text("resolution", issue => issue.Resolution)
            .Text("keywords", issue => issue.Keywords)
            .Text("os", issue => issue.Os)
            .Text("crash_signature", issue => issue.CrashSignature)
            .Text("test", issue => issue.Test)
            .Text("message", issue => issue.Message)
            .Text("message_regex", issue => issue.MessageRegex)
            .Integer("changed_at", issue => issue.ChangedAt);
        await edit.Session.InsertAsync(rows, rows.OverwriteOn("project_id, bug", "project_id", "bug"));

        var stored = await LoadAsync(edit, changes.Select(change => change.New.Bug));
        await edit.RecordAsync(changes.Select(change =>
            new NewTriageChange(Kind, change.New.Bug, change.Old?.Snapshot(), stored[change.New.Bug].Snapshot())));
        await new FixWriter(edit.Session, edit.Project.Id).RecordAsync(stored.Keys);
        return stored;
    }
}
