using System.Data.Common;
using System.Net.Sockets;
using Logherd.Blobs;
using Logherd.Blobs.Storage;
using Logherd.Features;
using Logherd.Ingest;
using Logherd.Ingest.Logs;
using Logherd.Server.Monitoring;
using Logherd.Server.OpenApi;
using Logherd.Server.Settings;
using Logherd.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Logherd.Server.Hosting;

/// <summary>A running Logherd: its storage, its routes and its background work.</summary>
internal sealed class RunningServer(WebApplication app, IDisposable? folderLock) : IAsyncDisposable
{
    /// <summary>How long requests get to finish after SIGTERM. Kubernetes kills a process after 30 seconds.</summary>
    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(25);

    public IServiceProvider Services => app.Services;

    /// <summary>Where it listens, with the port that was chosen if 0 was asked for.</summary>
    public string Url => app.Urls.First();

    /// <exception cref="StartupException">It cannot start, for a reason that the operator can mend.</exception>
    public static async Task<RunningServer> StartAsync(
        ServerSettings settings,
        TimeProvider clock,
        CancellationToken ct)
    {
        var folderLock = DataFolder.Open(settings.DataFolder, isExclusive: settings.PostgresConnection is null);
        var app = Build(settings, clock);
        try
        {
            await PrepareStorageAsync(app.Services, settings, ct);
            await ListenAsync(app, ct);
            return new RunningServer(app, folderLock);
        }
        catch
        {
            await app.DisposeAsync();
            folderLock?.Dispose();
            throw;
        }
    }

    public Task WaitForShutdownAsync() => app.WaitForShutdownAsync();

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        folderLock?.Dispose();
    }

    private static WebApplication Build(ServerSettings settings, TimeProvider clock)
    {
        // The empty builder reads no appsettings.json and no ASPNETCORE_ variable, which could open another port.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions
        {
            ApplicationName = "logherd",
            ContentRootPath = AppContext.BaseDirectory,
        });
        builder.WebHost.UseKestrelCore().UseUrls([.. settings.Urls]);
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.AddServerHeader = false);
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = DrainTime);
        builder.Logging.AddServerLog(settings.LogLevel, settings.LogFormat);
        builder.Services.AddLogherd(settings, clock);

        var app = builder.Build();
        app.UseMiddleware<ProblemMiddleware>();
        app.UseRouting();
        if (settings.Roles.HasFlag(Roles.Api))
        {
            app.UseWeb();
        }

        app.UseMiddleware<AccessMiddleware>();
        app.MapHealth();
        if (settings.Roles.HasFlag(Roles.Api))
        {
            MapApi(app);
        }

        return app;
    }

    private static void MapApi(WebApplication app)
    {
        app.MapBlobs();
        app.MapIngest();
        app.MapFeatures();
        app.MapApiDocs();
        app.MapWeb();
    }

    private static async Task PrepareStorageAsync(
        IServiceProvider services,
        ServerSettings settings,
        CancellationToken ct)
    {
        var database = services.GetRequiredService<Database>();
        var queue = services.GetRequiredService<LogQueue>();
        try
        {
            await database.MigrateAsync(ct);
        }
        catch (Exception fault) when (fault is DbException or SocketException)
        {
            var setting = settings.PostgresConnection is null ? KnownSettings.Data : KnownSettings.Database;
            throw new StartupException($"Cannot open the database ({setting.Flag}): {fault.Message}");
        }

        services.GetRequiredService<BlobSpool>().Prepare(isShared: settings.PostgresConnection is not null);
        if (settings.AdminToken is null && settings.Roles.HasFlag(Roles.Api))
        {
            await FirstAdminToken.EnsureAsync(database, settings.AdminTokenPath, ct);
        }

        if (settings.PostgresConnection is null)
        {
            await queue.EndAllLeasesAsync(ct);
        }

        await queue.UnblockAsync(settings.Fetch.AllowList.Allows, ct);
    }

    private static async Task ListenAsync(WebApplication app, CancellationToken ct)
    {
        try
        {
            await app.StartAsync(ct);
        }
        catch (Exception fault) when (fault is IOException or SocketException)
        {
            throw new StartupException($"Cannot listen: {fault.Message} Choose another address with --urls.");
        }
    }
}
