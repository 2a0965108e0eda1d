namespace Logherd.Features.History;

internal static class HistoryFeature
{
    public static void AddHistory(this IServiceCollection services)
    {
    }

    public static void MapHistory(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Analytics");
        project.MapHistoryRoutes();
    }
}
