using Amazon.S3.Model;
using Logherd.Blobs.Objects;
using Logherd.Store.Databases;

namespace Logherd.Server.Tests;

/// <summary>
/// An empty data folder and, when scaled, an empty database and a bucket name. Servers come and go on it.
/// </summary>
internal sealed class TestStorage : IAsyncDisposable
{
    private TestStorage(Size size) => Size = size;

    public Size Size { get; }

    /// <summary>Unique, and fit to name a database, a bucket, an exchange or a queue.</summary>
    public string Name { get; } = $"t{Guid.NewGuid():N}";

    public string Folder => Path.Combine(Path.GetTempPath(), $"logherd-{Name}");

    /// <summary>The settings that point a server here, each as <c>name=value</c>.</summary>
    public string[] Settings => Size == Size.Embedded
        ? [$"data={Folder}"]
        :
        [
            $"data={Folder}",
            $"database={TestServices.DatabaseUrl(Name)}",
            $"s3-bucket={Name}",
            $"s3-url={TestServices.S3Url}",
        ];

    /// <summary>The database has no tables, so whatever opens it first runs the migrations.</summary>
    public static Task<TestStorage> CreateAsync(Size size) =>
        CreateAsync(size, name => TestServices.OnPostgresAsync($"CREATE DATABASE {name}"));

    /// <summary>
    /// Quicker, for tests that are not about migrations: a PostgreSQL database comes with its tables.
    /// </summary>
    public static Task<TestStorage> CreateFromTemplateAsync(Size size) =>
        CreateAsync(size, PostgresTemplate.CopyToAsync);

    /// <summary>The database by itself, migrated, for tests that need no server.</summary>
    public async Task<Database> OpenDatabaseAsync(TimeProvider? clock = null)
    {
        Database database = Size == Size.Embedded
            ? new SqliteDatabase(Path.Combine(Folder, "logherd.db"), clock ?? TimeProvider.System)
            : new PostgresDatabase(
                PostgresAddress.ToConnectionString(TestServices.DatabaseUrl(Name)),
                clock ?? TimeProvider.System);
        await database.MigrateAsync(default);
        return database;
    }

    /// <summary>The size of each object that really lies in the folder or the bucket.</summary>
    public async Task<List<long>> ObjectSizesAsync()
    {
        if (Size == Size.Embedded)
        {
            var blobs = Directory.CreateDirectory(Path.Combine(Folder, "blobs"));
            return [.. blobs.EnumerateFiles("*", SearchOption.AllDirectories).Select(file => file.Length)];
        }

        using var s3 = S3ObjectStore.CreateClient(TestServices.Bucket(Name));
        try
        {
            var objects = s3.Paginators.ListObjectsV2(new ListObjectsV2Request { BucketName = Name }).S3Objects;
            return await objects.Select(stored => stored.Size ?? 0).ToListAsync();
        }
        catch (Amazon.S3.AmazonS3Exception fault) when (fault.StatusCode == HttpStatusCode.NotFound)
        {
            return [];
        }
    }

    public async Task AssertNoFileIsStoredAsync()
    {
        Assert.Empty(await ObjectSizesAsync());
        await Eventually.HoldsAsync(() => Directory.GetFiles(Path.Combine(Folder, "spool")).Length == 0);
    }

    public async ValueTask DisposeAsync()
    {
        Directory.Delete(Folder, recursive: true);
        if (Size == Size.Scaled)
        {
            await TestServices.OnPostgresAsync($"DROP DATABASE {Name} WITH (FORCE)");
        }
    }

    private static async Task<TestStorage> CreateAsync(Size size, Func<string, Task> createDatabase)
    {
        var storage = new TestStorage(size);
        if (size == Size.Scaled)
        {
            _ = TestServices.S3Url;
            await createDatabase(storage.Name);
        }

        Directory.CreateDirectory(storage.Folder);
        return storage;
    }
}
