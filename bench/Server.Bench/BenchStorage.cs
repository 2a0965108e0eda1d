using Amazon.Runtime;
using Amazon.S3.Util;
using Logherd.Blobs.Objects;
using Logherd.Store.Databases;
using Npgsql;

namespace Logherd.Server.Bench;

internal enum Size
{
    /// <summary>SQLite and files.</summary>
    Embedded,

    /// <summary>PostgreSQL and S3, as started by scripts/services.</summary>
    Scaled,
}

/// <summary>A data folder and, when scaled, a database and a bucket, all removed afterwards.</summary>
internal sealed class BenchStorage(Size size) : IAsyncDisposable
{
    private readonly string _name = $"bench{Guid.NewGuid():N}";

    public Size Size => size;

    public string Folder { get; } = Directory.CreateTempSubdirectory("logherd-bench-").FullName;

    public string DatabaseUrl => new UriBuilder(Service("POSTGRES")) { Path = _name }.Uri.AbsoluteUri;

    /// <summary>For measuring the database by itself: the S3 server would take most of a small machine.</summary>
    public bool KeepsBlobsOnDisk { get; set; }

    /// <summary>The variables that point a server here.</summary>
    public Dictionary<string, string> Variables => size == Size.Embedded
        ? new() { ["LOGHERD_DATA"] = Folder }
        : new()
        {
            ["LOGHERD_DATA"] = Folder,
            ["LOGHERD_DATABASE"] = DatabaseUrl,
            ["LOGHERD_S3_BUCKET"] = KeepsBlobsOnDisk ? "" : _name,
            ["LOGHERD_S3_URL"] = KeepsBlobsOnDisk ? "" : Service("S3_URL"),
            ["AWS_ACCESS_KEY_ID"] = Service("S3_ACCESS_KEY"),
            ["AWS_SECRET_ACCESS_KEY"] = Service("S3_SECRET_KEY"),
            ["AWS_EC2_METADATA_DISABLED"] = "true",
        };

    public static Size[] AvailableSizes() =>
        Environment.GetEnvironmentVariable("LOGHERD_TEST_POSTGRES") is null
            ? [Size.Embedded]
            : [Size.Embedded, Size.Scaled];

    public static string Service(string name) => Environment.GetEnvironmentVariable($"LOGHERD_TEST_{name}")
        ?? throw new InvalidOperationException("Run scripts/services, and source the env file that it writes.");

    public static async Task<BenchStorage> CreateAsync(Size size)
    {
        var storage = new BenchStorage(size);
        if (size == Size.Scaled)
        {
            await OnPostgresAsync($"CREATE DATABASE {storage._name}");
        }

        return storage;
    }

    /// <summary>A second way into the server's database, for looking at it.</summary>
    public Database OpenDatabase() => size == Size.Embedded
        ? new SqliteDatabase(Path.Combine(Folder, "logherd.db"), TimeProvider.System)
        : new PostgresDatabase(PostgresAddress.ToConnectionString(DatabaseUrl), TimeProvider.System);

    public async ValueTask DisposeAsync()
    {
        Directory.Delete(Folder, recursive: true);
        if (size == Size.Embedded)
        {
            return;
        }

        await OnPostgresAsync($"DROP DATABASE {_name} WITH (FORCE)");
        var credentials = new BasicAWSCredentials(Service("S3_ACCESS_KEY"), Service("S3_SECRET_KEY"));
        using var s3 = S3ObjectStore.CreateClient(new S3Options(_name, new Uri(Service("S3_URL")), credentials));
        if (await AmazonS3Util.DoesS3BucketExistV2Async(s3, _name))
        {
            await foreach (var stored in s3.Paginators.ListObjectsV2(new() { BucketName = _name }).S3Objects)
            {
                await s3.DeleteObjectAsync(_name, stored.Key);
            }
        }
    }

    private static async Task OnPostgresAsync(string sql)
    {
        await using var source = NpgsqlDataSource.Create(PostgresAddress.ToConnectionString(Service("POSTGRES")));
        await using var command = source.CreateCommand(sql);
        await command.ExecuteNonQueryAsync();
    }
}
