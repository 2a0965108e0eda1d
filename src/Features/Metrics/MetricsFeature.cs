using Logherd.Ingest;

namespace Logherd.Features.Metrics;

internal static class MetricsFeature
{
    public static void AddPerformanceMetrics(this IServiceCollection services)
    {
        services.AddSingleton<IIngestObserver, MetricsObserver>();
        services.AddWorker<AlertDetector>();
    }

    public static void MapPerformanceMetrics(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Read);
        project.MapMetricsRoutes();
        routes.MapMetricWrites();
        routes.MapPerformance();
    }
}
