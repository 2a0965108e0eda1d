using Logherd.Features.Artifacts;
using Logherd.Features.Board;
using Logherd.Features.Events;
using Logherd.Features.Feeds;
using Logherd.Features.Health;
using Logherd.Features.History;
using Logherd.Features.Jobs;
using Logherd.Features.Lines;
using Logherd.Features.Logs;
using Logherd.Features.Metrics;
using Logherd.Features.Notifications;
using Logherd.Features.Projects;
using Logherd.Features.Pushes;
using Logherd.Features.Results;
using Logherd.Features.Retention;
using Logherd.Features.Rules;
using Logherd.Features.Search;
using Logherd.Features.Sources;
using Logherd.Features.Status;
using Logherd.Features.Tokens;
using Logherd.Features.Treeherder;
using Logherd.Features.Trends;
using Logherd.Features.Triage;

namespace Logherd.Features;

/// <summary>Every feature, in an order in which each uses only those above it.</summary>
internal static class FeatureSet
{
    public static void AddFeatures(this IServiceCollection services, bool isBrokerUsed)
    {
        services.AddEvents(isBrokerUsed);
        services.AddProjects();
        services.AddTokens();
        services.AddSources();
        services.AddRules();
        services.AddPushes();
        services.AddJobs();
        services.AddResults();
        services.AddLogs();
        services.AddLines();
        services.AddHistory();
        services.AddSearch();
        services.AddTriage();
        services.AddArtifacts();
        services.AddPerformanceMetrics();
        services.AddBoard();
        services.AddPushHealth();
        services.AddTrends();
        services.AddFeeds();
        services.AddNotifications();
        services.AddRetention();
        services.AddStatus();
    }

    public static void MapFeatures(this IEndpointRouteBuilder routes)
    {
        routes.MapEvents();
        routes.MapProjects();
        routes.MapTokens();
        routes.MapSources();
        routes.MapRules();
        routes.MapPushes();
        routes.MapJobs();
        routes.MapResults();
        routes.MapLogs();
        routes.MapLines();
        routes.MapHistory();
        routes.MapSearch();
        routes.MapTriage();
        routes.MapArtifacts();
        routes.MapPerformanceMetrics();
        routes.MapPushHealth();
        routes.MapTrends();
        routes.MapFeeds();
        routes.MapNotifications();
        routes.MapTreeherder();
        routes.MapRetention();
        routes.MapStatus();
    }
}
