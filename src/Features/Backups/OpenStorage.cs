using Logherd.Blobs.Objects;
using Logherd.Blobs.Storage;
using Logherd.Server.Hosting;
using Logherd.Server.Settings;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;

namespace Logherd.Server.Backups;

/// <summary>A server's database and blob store, opened by a command that works on them directly. Nothing is migrated.</summary>
internal sealed class OpenStorage : IAsyncDisposable
{
    /// <summary>S3 answers each request slowly, but many at once.</summary>
    private const int ObjectsAtOnce = 8;

    private readonly ServiceProvider _services;

    public OpenStorage(ServerSettings settings)
    {
        // One statement may read or change a whole table.
        var unhurried = settings.PostgresConnection is { } connection
            ? new NpgsqlConnectionStringBuilder(connection) { CommandTimeout = 0 }.ToString()
            : null;
        Settings = settings;
        var services = new ServiceCollection();
        services.AddStorage(settings with { PostgresConnection = unhurried }, TimeProvider.System);
        _services = services.BuildServiceProvider();
    }

    public ServerSettings Settings { get; }

    public Database Database => _services.GetRequiredService<Database>();

    public IObjectStore Objects => _services.GetRequiredService<IObjectStore>();

    public static Task ForEachAsync(
        IAsyncEnumerable<Blob> blobs, Func<Blob, CancellationToken, ValueTask> work, CancellationToken ct) =>
        Parallel.ForEachAsync(blobs, new ParallelOptions { MaxDegreeOfParallelism = ObjectsAtOnce, CancellationToken = ct }, work);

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
        if (Settings.PostgresConnection is null && !File.Exists(Settings.SqlitePath))
        {
            throw new StartupException($"There is no database in {Settings.DataFolder}. Give --data or --database, as to 'serve'.");
        }

        return await Database.ReadAsync(Migrations.ReadAppliedAsync, ct) is [_, ..] applied
            ? applied
            : throw new StartupException("Logherd has never used this database. Give --data or --database, as to 'serve'.");
    }

    public ValueTask DisposeAsync() => _services.DisposeAsync();
}
