using Logherd.Blobs;
using Logherd.Consumers;
using Logherd.Consumers.Amqp;
using Logherd.Features;
using Logherd.Ingest;
using Logherd.Server.Monitoring;
using Logherd.Server.OpenApi;
using Logherd.Server.Settings;
using Logherd.Web;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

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
        services.AddMonitoring(settings.Roles, settings.Otlp);
        services.AddSingleton(settings.Fetch);
        services.AddSingleton(settings.Parse);
        services.AddSingleton(settings.Live);
        services.AddIngest(settings.Workers, settings.LeaseTime);
        services.AddConsumers(settings.Roles.HasFlag(Roles.Consumer) ? settings.Amqp : null);
        services.AddSingleton(settings.Notify);
        services.AddSingleton(settings.Notify.Policy);
        services.AddFeatures(isBrokerUsed: settings.Amqp is not null);
        if (settings.Roles.HasFlag(Roles.Api))
        {
            services.AddWeb(settings.Proxy);
        }

        if (settings.Roles.HasFlag(Roles.Worker))
        {
            services.HostWorkers();
        }
    }

    public static void AddStorage(this IServiceCollection services, ServerSettings settings, TimeProvider clock)
    {
        services.AddSingleton<Database>(_ => settings.PostgresConnection is { } connection
            ? new PostgresDatabase(connection, clock)
            : new SqliteDatabase(settings.SqlitePath, clock));
        services.AddBlobs(settings.Blobs, settings.S3, settings.DataFolder);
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
        services.AddSingleton(_ => new ExportLimiter(settings.Blobs.SpoolFolder));
        services.AddApiDocs();
    }
}
