using Logherd.Blobs.Garbage;
using Logherd.Blobs.Objects;
using Logherd.Blobs.Storage;
using Logherd.Consumers.Amqp;
using Logherd.Consumers.Pushlog;
using Logherd.Features;
using Logherd.Features.Events;
using Logherd.Features.Lines;
using Logherd.Features.Metrics;
using Logherd.Features.Notifications;
using Logherd.Features.Retention;
using Logherd.Features.Search;
using Logherd.Features.Triage;
using Logherd.Ingest;
using Logherd.Ingest.Buildbot;
using Logherd.Ingest.Events;
using Logherd.Ingest.Fetching;
using Logherd.Ingest.Live;
using Logherd.Ingest.Logs;
using Logherd.Ingest.Parsing;
using Logherd.Ingest.Reports;
using Logherd.Server.Monitoring;
using Logherd.Server.OpenApi;
using Logherd.Server.Settings;
using Logherd.Web;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Logherd.Server.Hosting;

/// <summary>The one place where the parts are chosen and joined.</summary>
internal static class Wiring
{
    public static void AddLogherd(this IServiceCollection services, ServerSettings settings, TimeProvider clock)
    {
        services.AddSingleton(settings);
        services.AddSingleton(clock);
        services.AddStorage(settings, clock);
        services.AddHttp(settings);
        services.AddIngest(settings);
        services.AddFeatures();
        services.AddMaintenance(settings);
        services.AddSingleton(settings.Live);
        services.AddMonitoring(settings.Otlp);
        services.AddSingleton(settings.Notify.Policy);
        if (settings.Roles.HasFlag(Roles.Api))
        {
            services.AddWeb(settings.Proxy);
        }

        if (settings.Roles.HasFlag(Roles.Worker))
        {
            services.AddWorkers(settings);
            services.AddNotifiers(settings.Notify);
        }

        if (settings.Roles.HasFlag(Roles.Consumer) && settings.Amqp is { } amqp)
        {
            services.AddBroker(amqp);
        }
    }

    public static void AddStorage(this IServiceCollection services, ServerSettings settings, TimeProvider clock)
    {
        services.AddSingleton<Database>(_ => settings.PostgresConnection is { } connection
            ? new PostgresDatabase(connection, clock)
            : new SqliteDatabase(settings.SqlitePath, clock));
        services.AddSingleton<IObjectStore>(_ => settings.S3 is { } s3
            ? new S3ObjectStore(s3)
            : new DiskObjectStore(Path.Combine(settings.DataFolder, "blobs")));
        services.AddSingleton(settings.Blobs);
        services.AddSingleton<BlobSpool>();
        services.AddSingleton<BlobStore>();
        services.AddSingleton<TestCatalog>();
    }

    private static void AddHttp(this IServiceCollection services, ServerSettings settings)
    {
        services.AddRouting();
        services.AddSingleton<IMemoryPoolFactory<byte>, SocketBuffers>();
        services.ConfigureHttpJsonOptions(json => Json.Configure(json.SerializerOptions));
        services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        services.AddSingleton(provider => new Authenticator(
            provider.GetRequiredService<Database>(), settings.AdminToken, settings.PublicUrl));
        services.AddSingleton(provider => new PublicAddress(
            settings.PublicUrl, provider.GetRequiredService<Microsoft.AspNetCore.Hosting.Server.IServer>()));
        services.AddSingleton(settings.Amqp?.PublishedOn ?? AmqpOptions.DefaultExchanges);
        services.AddSingleton(_ => new Throttle(settings.Throttle));
        services.AddSingleton<EventStream>();
        services.AddSingleton<LineIndexer>();
        services.AddSingleton<LogTexts>();
        services.AddSingleton(_ => new ExportLimiter(settings.Blobs.SpoolFolder));
        services.AddApiDocs();
    }

    private static void AddNotifiers(this IServiceCollection services, NotifyOptions options)
    {
        services.AddSingleton(options);
        services.AddSingleton<DeliveryQueue>();
        services.AddSingleton<TargetHttp>();
        services.AddSingleton<ITarget, MailTarget>();
        services.AddSingleton<ITarget, WebhookTarget>();
        services.AddSingleton<ITarget, SlackTarget>();
        services.AddSingleton<ITarget, GitHubStatusTarget>();
        services.AddSingleton<ITarget, GitHubCommentTarget>();
        services.AddSharedHostedService<Notifier>();
        services.AddHostedService<Dispatcher>();
        services.AddHostedService<DeliveryPruner>();
    }

    private static void AddIngest(this IServiceCollection services, ServerSettings settings)
    {
        services.AddSingleton(provider => new LogQueue(provider.GetRequiredService<Database>(), settings.LeaseTime));
        services.AddSingleton<IIngestObserver, MetricsObserver>();
        services.AddSingleton<IIngestObserver, FixObserver>();
        services.AddSingleton<IIngestObserver, SearchObserver>();
        services.AddSingleton<IngestWriters>();
        services.AddSingleton<LogOutcomes>();
        services.AddSingleton<EventIntake>();
        services.AddSingleton<ReportIntake>();
        services.AddSingleton<BuildbotIntake>();
        services.AddSingleton<TranscriptStore>();
    }

    private static void AddMaintenance(this IServiceCollection services, ServerSettings settings)
    {
        var roles = new[] { Roles.Api, Roles.Consumer, Roles.Worker }.Where(role => settings.Roles.HasFlag(role));
        services.AddHostedService(provider => new Heartbeat(
            provider.GetRequiredService<Database>(),
            string.Join(',', roles).ToLowerInvariant(),
            provider.GetService<AmqpConsumer>(),
            provider.GetRequiredService<ILogger<Heartbeat>>()));
        services.AddHostedService<SpoolSweeper>();
        services.AddSingleton<RetentionRuns>();
        services.AddSingleton<ObjectCollector>();
        services.AddSingleton<RetentionWorker>();
        if (settings.Roles.HasFlag(Roles.Worker))
        {
            services.AddSharedHostedService<RetentionWorker>();
        }
    }

    private static void AddWorkers(this IServiceCollection services, ServerSettings settings)
    {
        services.AddSingleton(settings.Fetch);
        services.AddSharedHostedService<AlertDetector>();
        services.AddSingleton<LogDownloader>();
        services.AddSingleton<BuildFetcher>();
        services.AddSharedHostedService<PushlogPoller>();
        services.AddSingleton<LogSource>();
        services.AddSingleton<StepSealer>();
        services.AddHostedService<LiveErrorScanner>();
        services.AddHostedService<HeartbeatMonitor>();
        services.AddSingleton<CompiledRules>();
        services.AddSingleton(settings.Parse);
        services.AddSingleton<BoundedParser>();
        services.AddSingleton<ParseLimiter>();
        services.AddSingleton<LogProcessor>();
        for (var worker = 0; worker < settings.Workers; worker++)
        {
            // AddHostedService would keep only one of a kind.
            services.AddSingleton<IHostedService, LogWorker>();
        }

        var isBrokerUsed = settings.Amqp is not null;
        services.AddHostedService(provider => ActivatorUtilities.CreateInstance<EventPruner>(provider, isBrokerUsed));
    }

    private static void AddBroker(this IServiceCollection services, AmqpOptions amqp)
    {
        services.AddSingleton(amqp);
        services.AddSharedHostedService<AmqpConsumer>();
        services.AddHostedService<AmqpPublisher>();
    }

    /// <summary>Background work that other parts can ask for by its type.</summary>
    private static void AddSharedHostedService<T>(this IServiceCollection services)
        where T : class, IHostedService
    {
        services.TryAddSingleton<T>();
        services.AddHostedService(provider => provider.GetRequiredService<T>());
    }
}
