using Logherd.Blobs;
using Logherd.Blobs.Objects;
using Logherd.Blobs.Storage;

namespace Logherd.Features.Backups;

/// <summary>A server's database and blob store, opened by a command that works on them directly. Nothing is migrated.</summary>
internal sealed class OpenStorage(ServiceProvider services) : IAsyncDisposable
{
    /// <summary>S3 answers each request slowly, but many at once.</summary>
    private const int MaxParallelObjects = 8;

    public required string DataFolder { get; init; }

    public required string AdminTokenPath { get; init; }

    /// <summary>Null when the database is PostgreSQL.</summary>
    public required string? SqlitePath { get; init; }

    public Database Database => services.GetRequiredService<Database>();

    public IObjectStore Objects => services.GetRequiredService<IObjectStore>();

    public BlobOptions BlobOptions => services.GetRequiredService<BlobOptions>();

    public static Task ForEachAsync(
        IAsyncEnumerable<Blob> blobs, Func<Blob, CancellationToken, ValueTask> work, CancellationToken ct) =>
        Parallel.ForEachAsync(
            blobs, new ParallelOptions { MaxDegreeOfParallelism = MaxParallelObjects, CancellationToken = ct }, work);

    /// <summary>Copies an object by way of a temporary file in <paramref name="spoolFolder"/>, which a put needs.</summary>
    public static async Task CopyAsync(IObjectStore from, IObjectStore to, string key, string spoolFolder, CancellationToken ct)
    {
        var path = Path.Combine(spoolFolder, Guid.NewGuid().ToString("N"));
        try
        {
            await using (var source = await from.OpenAsync(key, offset: 0, ct))
            await using (var file = File.Create(path))
            {
                await source.CopyToAsync(file, ct);
            }

            await to.PutAsync(key, path, ct);
        }
        finally
        {
            File.Delete(path);
        }
    }

    /// <summary>The migrations that the database has. A mistyped address must not pass for an empty server.</summary>
    public async Task<List<string>> RequireMigrationsAsync(CancellationToken ct)
    {
        if (SqlitePath is not null && !File.Exists(SqlitePath))
        {
            throw new StartupException(
                $"There is no database in {DataFolder}. Give --data or --database, as to 'serve'.");
        }

        return await Database.ReadAsync(Migrations.ReadAppliedAsync, ct) is [_, ..] applied
            ? applied
            : throw new StartupException("Logherd has never used this database. Give --data or --database, as to 'serve'.");
    }

    public ValueTask DisposeAsync() => services.DisposeAsync();
}
