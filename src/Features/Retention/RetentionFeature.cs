namespace Logherd.Features.Retention;

internal static class RetentionFeature
{
    public static void AddRetention(this IServiceCollection services)
    {
    }

    public static void MapRetention(this IEndpointRouteBuilder routes)
    {
        routes.MapRetentionRoutes();
        routes.MapPins();
    }
}
