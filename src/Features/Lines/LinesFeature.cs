namespace Logherd.Features.Lines;

internal static class LinesFeature
{
    public static void AddLines(this IServiceCollection services)
    {
    }

    public static void MapLines(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Read);
        project.MapLinesRoutes();
        routes.MapLogSlice();
    }
}
