namespace Logherd.Features.Projects;

internal sealed class ProjectRegistry(Database database)
{
    private static readonly ListDefinition<ProjectSummary> ProjectList = new("projects", "projects.name");

    /// <summary>The projects that a caller may read, for a list that joins <c>projects</c>.</summary>
    public static ListScope ReadableBy(Caller caller, Session session)
    {
        var permitted = PermittedTo(caller, Role.Read, session, "projects.name");
        return permitted with { Condition = $"NOT projects.is_private OR {permitted.Condition}" };
    }

    /// <summary>Narrows a list to the projects that a caller administers. The column holds a row's project.</summary>
    public static Func<Session, Task<ListScope>> AdministeredBy(Caller caller, string nameColumn) =>
        session => Task.FromResult(PermittedTo(caller, Role.Admin, session, nameColumn));

    /// <summary>Narrows a list to a project by its name, or refuses the name.</summary>
    public static Func<Session, Task<ListScope>> OfProject(string name) =>
        async session => new ListScope((await RequireAsync(session, name)).Id);

    public static async Task<Project> RequireAsync(Session session, string name) =>
        await Project.FindAsync(session, name) ?? throw ProblemException.NotFound($"There is no project '{name}'.");

    public Listing<ProjectSummary> ReadableBy(Caller caller) =>
        ProjectList.In(database, session => Task.FromResult(ReadableBy(caller, session)));

    public Listing<ProjectSummary> AdministeredBy(Caller caller) =>
        ProjectList.In(database, AdministeredBy(caller, "projects.name"));

    /// <summary>Refuses a name that no project has. It does not ask who may read the project.</summary>
    public Task<Project> RequireAsync(string name, CancellationToken ct) =>
        database.ReadAsync(session => RequireAsync(session, name), ct);

    public Task<ProjectSummary> GetAsync(Project project, CancellationToken ct) =>
        database.ReadAsync(session => GetAsync(session, project), ct);

    public Task<ProjectSummary> ChangeAsync(string name, ProjectChange change, CancellationToken ct)
    {
        const string sql = """
            UPDATE projects
            SET is_private = @Private, revision_url = @RevisionUrl, bug_url = @BugUrl, default_branch = @DefaultBranch
            WHERE id = @Id
            """;
        return database.WriteAsync(name, ApplyAsync, ct);

        async Task<ProjectSummary> ApplyAsync(Session session, Project project)
        {
            // The project that comes with the lock was read before the lock was held.
            var old = await GetAsync(session, project);
            var changed = old with
            {
                Private = change.Private ?? old.Private,
                RevisionUrl = change.RevisionUrl.Or(old.RevisionUrl),
                BugUrl = change.BugUrl.Or(old.BugUrl),
                DefaultBranch = change.DefaultBranch.Or(old.DefaultBranch),
            };
            await session.ExecuteAsync(sql, changed);
            return changed;
        }
    }

    private static ListScope PermittedTo(Caller caller, Role role, Session session, string nameColumn)
    {
        var own = session.List(caller.ProjectsWith(role));
        var parameters = new { own, hasAll = caller.Can(role, project: null) };
        return new ListScope(ProjectId: 0, $"@hasAll OR {session.In(nameColumn, "@own")}", parameters);
    }

    private static async Task<ProjectSummary> GetAsync(Session session, Project project) =>
        (await ProjectList.FindAsync(session, ListScope.WithId(project, "projects.id", project.Id)))!;
}
