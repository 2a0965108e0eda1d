namespace Logherd.Ingest;

internal static class IngestRoutes
{
    public static void MapIngest(this IEndpointRouteBuilder routes)
    {
        routes.MapProjectWrites();
        routes.MapReports();
        routes.MapLogWrites();
        routes.MapEventWrites();
        routes.MapCollections();
    }
}
