namespace Logherd.Features.Triage;

internal static class TriageFeature
{
    public static void AddTriage(this IServiceCollection services)
    {
    }

    public static void MapTriage(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Read);
        project.MapTriageRoutes();
        project.MapNotes();
        routes.MapKnownIssueWrites();
        routes.MapQuarantineWrites();
        routes.MapNoteWrites();
        routes.MapBugCache();
    }
}
