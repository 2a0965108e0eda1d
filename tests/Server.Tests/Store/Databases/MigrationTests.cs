using Logherd.Server.Backups;
using Logherd.Store;
using Logherd.Store.Databases;

namespace Logherd.Server.Tests;

public class MigrationTests
{
    [Theory]
    [BothSizes]
    public async Task ANewerSchemaIsRefusedAndLeftUntouched(Size size)
    {
        // It also lacks migrations that this program has, and a setting that this program would make.
        const string future =
            "INSERT INTO schemaversions (scriptname, applied) VALUES ('9999_future.sql', '2030-01-01')";
        await using var storage = await TestStorage.CreateAsync(size);
        await using (var newer = StorageOpener.Open(TestServer.SettingsFor(storage)))
        {
            await newer.Database.MigrateAsync([Migrations.Known[0]], default);
            await newer.Database.ReadAsync(
                session => session.ExecuteAsync(size == Size.Embedded ? $"PRAGMA auto_vacuum = FULL; {future}" : future), default);
        }

        var before = await FingerprintAsync();

        var problem = await Assert.ThrowsAsync<StartupException>(() => TestServer.StartAsync(storage));

        Assert.Contains("newer Logherd", problem.Message);
        Assert.Equal(before, await FingerprintAsync());

        async Task<string?> FingerprintAsync()
        {
            const string everyRow = """
                SELECT string_agg(CAST(query_to_xml('TABLE ' || tablename, TRUE, FALSE, '') AS TEXT), '' ORDER BY tablename)
                FROM pg_tables
                WHERE schemaname = 'public'
                """;
            await using var open = StorageOpener.Open(TestServer.SettingsFor(storage));
            return size == Size.Embedded
                ? Samples.Sha512(await File.ReadAllBytesAsync(TestServer.SettingsFor(storage).SqlitePath))
                : await open.Database.ReadAsync(session => session.FindAsync<string>(everyRow), default);
        }
    }

    [Fact]
    public async Task ProcessesThatStartTogetherMigrateOnce()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);

        var databases = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => Task.Run(() => storage.OpenDatabaseAsync())));

        var applied = await databases[0].ReadAsync(
            session => session.QueryAsync<string>("SELECT scriptname FROM schemaversions"),
            default);
        Assert.Equal(NamesIn("postgres"), applied.Order());
        await Task.WhenAll(databases.Select(database => database.DisposeAsync().AsTask()));
    }

    [Fact]
    public void BothDatabasesHaveTheSameMigrations() => Assert.Equal(NamesIn("sqlite"), NamesIn("postgres"));

    private static IEnumerable<string?> NamesIn(string folder) =>
        Directory.GetFiles(Repository.PathOf($"migrations/{folder}")).Select(Path.GetFileName).Order();
}
