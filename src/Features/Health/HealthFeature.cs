namespace Logherd.Features.Health;

internal static class AnalyticsRoutes
{
    public static void MapAnalytics(this IEndpointRouteBuilder project)
    {
        var analytics = project.MapGroup("").WithTags("Analytics");
        analytics.MapGet("/pushes/{revision}/health", GetHealth).Describe("A verdict on each failure of a push");
        analytics.MapCulprits();
    }

    private static Task<HealthReport> GetHealth(HttpContext context, Database database)
    {
        return database.ReadAsync(ReadAsync, context.RequestAborted);

        async Task<HealthReport> ReadAsync(Session session)
        {
            var pushId = await PushFinder.RequireAsync(session, context.Project(), context.RouteText("revision"));
            return await new PushHealthReader(session, context.Project()).ReadAsync(pushId);
        }
    }
}
