using Microsoft.AspNetCore.Routing;

namespace Logherd.Ingest;

internal static class IngestRoutes
{
    public static void MapIngest(this IEndpointRouteBuilder routes)
    {
        routes.MapProjectWrites();
        routes.MapPushSourceWrites();
        routes.MapHooks();
        routes.MapMetricWrites();
        routes.MapKnownIssueWrites();
        routes.MapQuarantineWrites();
        routes.MapNotificationWrites();
        routes.MapReports();
        routes.MapStepWrites();
        routes.MapSignatureRerun();
        routes.MapLogWrites();
        routes.MapReparse();
        routes.MapRules();
        routes.MapRetention();
        routes.MapPins();
        routes.MapEventWrites();
        routes.MapBuildbot();
        routes.MapCollections();
        routes.MapCancels();
        routes.MapParseStatus();
        routes.MapNoteWrites();
    }
}
