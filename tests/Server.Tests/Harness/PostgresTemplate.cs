[assembly: AssemblyFixture(typeof(Logherd.Server.Tests.PostgresTemplate))]

namespace Logherd.Server.Tests;

/// <summary>
/// A PostgreSQL database that is migrated once in a run, and dropped at its end. A copy takes a fraction of the time of
/// the migrations. SQLite migrates too quickly to need one.
/// </summary>
public sealed class PostgresTemplate : IAsyncDisposable
{
    private static readonly Lazy<Task<TestStorage>> Template = new(MigrateAsync);

    public async ValueTask DisposeAsync()
    {
        if (Template is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            var template = await Template.Value;
            await template.DisposeAsync();
        }
    }

    internal static async Task CopyToAsync(string database)
    {
        var template = await Template.Value;
        await TestServices.OnPostgresAsync($"CREATE DATABASE {database} TEMPLATE {template.Name}");

        // The migrations give each installation an identity, which says whose a blob store is.
        var now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        await TestServices.OnPostgresAsync($"UPDATE installation SET id = '{database}', created_at = {now}", database);
    }

    private static async Task<TestStorage> MigrateAsync()
    {
        var storage = await TestStorage.CreateAsync(Size.Scaled);
        await using var database = await storage.OpenDatabaseAsync();
        return storage;
    }
}
