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

    public static ListScope ReadableBy(Caller caller, Session session) => ProjectRegistry.ReadableBy(caller, session);
}
