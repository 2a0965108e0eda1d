using Amazon.Runtime;
using Logherd.Blobs.Objects;
using Logherd.Store.Databases;
using Npgsql;

namespace Logherd.Server.Tests;

/// <summary>
/// The real servers that scripts/test starts on loopback. Asking for one that is absent skips the test.
/// </summary>
internal static class TestServices
{
    public static string Postgres => Require("POSTGRES");

    public static string Amqp => Require("AMQP");

    public static string Amqps => Require("AMQPS");

    public static string AmqpAuthority => Require("AMQP_CA");

    public static string S3Url => Require("S3_URL");

    public static string S3AccessKey => Require("S3_ACCESS_KEY");

    public static string S3SecretKey => Require("S3_SECRET_KEY");

    public static S3Options Bucket(string name) =>
        new(name, new Uri(S3Url), new BasicAWSCredentials(S3AccessKey, S3SecretKey));

    public static string DatabaseUrl(string name) => new UriBuilder(Postgres) { Path = name }.Uri.AbsoluteUri;

    public static async Task OnPostgresAsync(string sql, string? database = null)
    {
        // A pool would keep a connection to each test's database.
        var address = PostgresAddress.ToConnectionString(database is null ? Postgres : DatabaseUrl(database));
        var settings = new NpgsqlConnectionStringBuilder(address) { Pooling = database is null };
        await using var connection = new NpgsqlConnection(settings.ToString());
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 120 };
        await command.ExecuteNonQueryAsync();
    }

    private static string Require(string service)
    {
        var value = Environment.GetEnvironmentVariable($"LOGHERD_TEST_{service}");
        Assert.SkipWhen(
            string.IsNullOrEmpty(value),
            $"LOGHERD_TEST_{service} is not set; scripts/test starts the services.");
        return value;
    }
}
