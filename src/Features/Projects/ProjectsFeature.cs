namespace Logherd.Features.Projects;

internal static class ProjectsFeature
{
    public static void AddProjects(this IServiceCollection services)
    {
    }

    public static void MapProjects(this IEndpointRouteBuilder routes)
    {
        routes.MapProjectsRoutes();
        routes.MapProjectWrites();
    }
}
