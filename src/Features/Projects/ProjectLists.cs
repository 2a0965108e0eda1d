namespace Logherd.Features.Projects;

internal static class ProjectLists
{
    public static readonly ListDefinition Projects = new(
        "projects",
        "projects",
        [
            new("name", "projects.name"),
            new("private", "projects.is_private", FieldType.Boolean),
            new("revision_url", "projects.revision_url"),
            new("bug_url", "projects.bug_url"),
            new("created_at", "projects.created_at", FieldType.Time),
            new("last_pushed_at", "(SELECT MAX(pushed_at) FROM pushes WHERE project_id = projects.id)", FieldType.Time),
        ],
        "projects.name");

    public static void MapProjectsRoutes(this IEndpointRouteBuilder routes)
    {
        var projects = routes.MapGroup("").WithTags("Projects");
        projects.MapList("/api/v1/projects", Projects, Readable)
            .AllowAnyone()
            .Describe("The projects that you may read");
        projects.MapItem(AccessRules.ProjectRoute, Projects, One).RequireProject(Role.Read).Describe("One project");
    }

    /// <summary>The projects that a caller may read.</summary>
    public static ListScope ReadableBy(Caller caller, Session session)
    {
        var condition = $"NOT projects.is_private OR @readsAll OR {session.In("projects.name", "@own")}";
        var parameters = new
        {
            readsAll = caller.Can(Role.Read, project: null),
            own = session.List(caller.ProjectsWith(Role.Read)),
        };
        return new ListScope(ProjectId: 0, condition, parameters);
    }

    private static Task<ListScope> Readable(HttpContext context, Session session) =>
        Task.FromResult(ReadableBy(context.Caller(), session));

    private static Task<ListScope> One(HttpContext context, Session session) =>
        Task.FromResult(new ListScope(context.Project().Id, "projects.id = @Id", new { context.Project().Id }));
}
