using Logherd.Ingest.Buildbot;
using Logherd.Ingest.Collections;
using Logherd.Ingest.Events;
using Logherd.Ingest.Fetching;
using Logherd.Ingest.Live;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Parsing;
using Logherd.Ingest.Reports;
using Logherd.Ingest.Sources;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Ingest;

internal static class IngestSetup
{
    /// <summary>It needs <see cref="FetchOptions"/>, <see cref="ParseLimits"/> and <see cref="LiveOptions"/>.</summary>
    public static void AddIngest(this IServiceCollection services, int logWorkers, TimeSpan leaseTime)
    {
        services.AddSingleton(provider => new LogQueue(provider.GetRequiredService<Database>(), leaseTime));
        services.AddSingleton<IngestWriters>();
        services.AddSingleton<EventIntake>();
        services.AddSingleton<ReportIntake>();
        services.AddSingleton<BuildbotIntake>();
        services.AddSingleton<TranscriptStore>();

        services.AddSingleton<LogDownloader>();
        services.AddSingleton<BuildFetcher>();
        services.AddSingleton<StepSealer>();
        services.AddSingleton<LogSource>();
        services.AddSingleton<CompiledRules>();
        services.AddSingleton<BoundedParser>();
        services.AddSingleton<ParseLimiter>();
        services.AddSingleton<LogOutcomes>();
        services.AddSingleton<LogProcessor>();
        services.AddWorkerPool<LogWorker>(logWorkers);
        services.AddWorker<LiveErrorScanner>();
        services.AddWorker<HeartbeatMonitor>();
    }

    public static void MapIngest(this IEndpointRouteBuilder routes)
    {
        routes.MapHooks();
        routes.MapReports();
        routes.MapStepWrites();
        routes.MapEventWrites();
        routes.MapBuildbot();
        routes.MapCollections();
        routes.MapParseStatus();
    }
}
