namespace Logherd.Features.Trends;

internal static class TrendsFeature
{
    public static void AddTrends(this IServiceCollection services)
    {
    }

    public static void MapTrends(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Analytics");
        project.MapComparisons();
        project.MapFlaky();
        project.MapClusters();
        project.MapDurations();
    }
}
