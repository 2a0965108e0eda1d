using Logherd.Blobs.Garbage;
using Logherd.Blobs.Objects;
using Logherd.Blobs.Routes;
using Logherd.Blobs.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Logherd.Blobs;

internal static class BlobSetup
{
    /// <summary>The objects go to S3 if a bucket is given, and otherwise into the data folder.</summary>
    public static void AddBlobs(this IServiceCollection services, BlobOptions options, S3Options? s3, string dataFolder)
    {
        services.AddSingleton(options);
        services.AddSingleton<IObjectStore>(
            _ => s3 is null ? new DiskObjectStore(Path.Combine(dataFolder, "blobs")) : new S3ObjectStore(s3));
        services.AddSingleton<BlobSpool>();
        services.AddSingleton<BlobStore>();
        services.AddSingleton<ObjectCollector>();

        // A process of any role may have a spool of its own.
        services.AddHostedService<SpoolSweeper>();
    }

    public static void MapBlobs(this IEndpointRouteBuilder routes)
    {
        routes.MapBlobRoutes();
        routes.MapBlobber();
        routes.MapManifests();
    }
}
