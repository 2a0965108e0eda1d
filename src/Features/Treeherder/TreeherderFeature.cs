namespace Logherd.Features.Treeherder;

internal static class TreeherderFeature
{
    public static void AddTreeherder(this IServiceCollection services)
    {
    }

    public static void MapTreeherder(this IEndpointRouteBuilder routes)
    {
        routes.MapTreeherderReads();
    }
}
