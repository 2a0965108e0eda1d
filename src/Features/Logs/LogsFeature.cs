namespace Logherd.Features.Logs;

internal static class LogsFeature
{
    public static void AddLogs(this IServiceCollection services)
    {
    }

    public static void MapLogs(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Read);
        project.MapLogsRoutes();
        routes.MapLogWrites();
        routes.MapReparse();
        routes.MapSignatureRerun();
    }
}
