using Logherd.Features.Jobs;
using Logherd.Features.Logs;
using Logherd.Features.Metrics;
using Logherd.Features.Notifications;
using Logherd.Features.Projects;
using Logherd.Features.Retention;
using Logherd.Features.Triage;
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
