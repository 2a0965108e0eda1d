using Logherd.Ingest.Buildbot;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Events;
using Logherd.Ingest.Live;
using Logherd.Ingest.Reports;
using Logherd.Ingest.Rules;
using Logherd.Ingest.Sources;
using Microsoft.AspNetCore.Routing;

namespace Logherd.Server.Hosting;

internal static class IngestRoutes
{
    public static void MapIngest(this IEndpointRouteBuilder routes)
    {
        routes.MapPushSourceWrites();
        routes.MapHooks();
        routes.MapReports();
        routes.MapStepWrites();
        routes.MapRules();
        routes.MapEventWrites();
        routes.MapBuildbot();
        routes.MapCollections();
        routes.MapParseStatus();
    }
}
