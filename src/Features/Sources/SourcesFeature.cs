namespace Logherd.Ingest.Sources;

/// <summary>A project's sources of pushes, for its admins. The secret is no field, so it cannot be filtered on either.</summary>
internal static class PushSourceList
{
    private static readonly ListDefinition Sources = new(
        "push_sources",
        "push_sources JOIN projects ON projects.id = push_sources.project_id",
        [
            new("kind", "kind"),
            new("repository", "repository"),
            new("poll_seconds", "poll_seconds", FieldType.Integer),
            new("last_push_id", "last_push_id", FieldType.Integer),
            new("heard_at", "heard_at", FieldType.Time),
            new("error", "error"),
        ],
        "kind");

    public static void MapPushSources(this IEndpointRouteBuilder routes) => routes
        .MapList($"{AccessRules.ProjectRoute}/push_sources", Sources, OfProject)
        .RequireProject(Role.Admin)
        .WithTags("Pushes")
        .Describe("Where a project's pushes come from, and when each source was last heard from");

    private static Task<ListScope> OfProject(HttpContext context, Session session) =>
        Task.FromResult(new ListScope(ProjectId: 0, "projects.name = @project", new { project = context.RouteText("project") }));
}
