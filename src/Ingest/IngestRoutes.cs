namespace Logherd.Ingest;

internal static class IngestRoutes
{
    public static void MapIngest(this IEndpointRouteBuilder routes)
    {
        routes.MapProjectWrites();
        routes.MapMetricWrites();
        routes.MapKnownIssueWrites();
        routes.MapQuarantineWrites();
        routes.MapReports();
        routes.MapLogWrites();
        routes.MapEventWrites();
        routes.MapCollections();
    }
}
