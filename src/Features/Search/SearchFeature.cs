using Logherd.Ingest;

namespace Logherd.Features.Search;

internal static class SearchFeature
{
    public static void AddSearch(this IServiceCollection services)
    {
        services.AddSingleton<IIngestObserver, SearchObserver>();
    }

    public static void MapSearch(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Read);
        project.MapSearchRoutes();
    }
}
