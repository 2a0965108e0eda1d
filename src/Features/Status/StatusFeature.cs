namespace Logherd.Features.Status;

internal static class StatusFeature
{
    public static void AddStatus(this IServiceCollection services)
    {
    }

    public static void MapStatus(this IEndpointRouteBuilder routes)
    {
        routes.MapAdminLists();
    }
}
