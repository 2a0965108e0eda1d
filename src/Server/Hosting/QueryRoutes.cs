using Logherd.Features.Artifacts;
using Logherd.Features.Events;
using Logherd.Features.Feeds;
using Logherd.Features.Health;
using Logherd.Features.Jobs;
using Logherd.Features.Lines;
using Logherd.Features.Logs;
using Logherd.Features.Metrics;
using Logherd.Features.Notifications;
using Logherd.Features.Projects;
using Logherd.Features.Pushes;
using Logherd.Features.Results;
using Logherd.Features.Search;
using Logherd.Features.Status;
using Logherd.Features.Treeherder;
using Logherd.Features.Triage;
using Logherd.Ingest.Sources;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Logherd.Server.Hosting;

internal static class QueryRoutes
{
    public static void MapQuery(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Read);
        project.MapPushes();
        project.MapJobs();
        project.MapJobSteps();
        project.MapMetrics();
        project.MapTriage();
        project.MapLogs();
        project.MapLines();
        project.MapSearch();
        project.MapTests();
        project.MapFailures();
        project.MapJobResults();
        project.MapAnalytics();
        project.MapArtifacts();
        project.MapNotes();
        project.MapFeeds();

        routes.MapProjects();
        routes.MapPushSources();
        routes.MapTreeherderReads();
        routes.MapPerformance();
        routes.MapNotificationLists();
        routes.MapBugCache();
        routes.MapLogSlice();
        routes.MapAdminLists();
        routes.MapGet("/api/v1/events", (HttpContext context, EventStream stream) => stream.ServeAsync(context))
            .AllowAnyone()
            .WithMetadata(new OpenStream())
            .WithTags("Events")
            .Describe("Follow events as they happen (server-sent events)")
            .WithParameter("topic", "An AMQP topic pattern; may be repeated. The default is #.")
            .WithParameter(
                "last_event_id",
                "As the Last-Event-ID header: resume after this event. 0 is the oldest kept.");
    }
}
