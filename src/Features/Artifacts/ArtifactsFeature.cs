namespace Logherd.Features.Artifacts;

internal static class ArtifactsFeature
{
    public static void AddArtifacts(this IServiceCollection services)
    {
    }

    public static void MapArtifacts(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Read);
        project.MapArtifactsRoutes();
    }
}
