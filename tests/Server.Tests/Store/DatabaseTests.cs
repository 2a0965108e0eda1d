using Logherd.Server.Backups;
using Logherd.Store;
using Logherd.Store.Databases;
using Logherd.Store.Events;

namespace Logherd.Server.Tests;

public class DatabaseTests
{
    [Theory]
    [BothSizes]
    public async Task ATransactionThatFailsLeavesNeitherRowsNorEvents(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();

        await Assert.ThrowsAsync<InvalidOperationException>(() => database.WriteAsync(WriteThenFailAsync, default));

        Assert.Null(await database.ReadAsync(session => Project.FindAsync(session, "app"), default));
        Assert.Equal(0, await database.ReadAsync(Outbox.LatestIdAsync, default));

        static async Task WriteThenFailAsync(Session session)
        {
            Outbox.Add(session, await Project.LockAsync(session, "app"), "push.added", new { });
            throw new InvalidOperationException();
        }
    }

    [Theory]
    [BothSizes]
    public async Task AReaderOfTheOutboxMissesNothingThatConcurrentWritersCommit(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();
        var seen = new List<StoredEvent>();

        var writing = Task.WhenAll(Enumerable.Range(0, 120).Select(number => Task.Run(() => database.WriteAsync(
            async session =>
                Outbox.Add(session, await Project.LockAsync(session, $"p{number % 8}"), "test", number), default))));
        for (var isLastRead = false; !isLastRead;)
        {
            isLastRead = writing.IsCompleted;
            seen.AddRange(
                await database.ReadAsync(
                    session => Outbox.ReadAfterAsync(session, seen.LastOrDefault()?.Id ?? 0, 500),
                    default));
            await Task.Delay(1);
        }

        await writing;
        Assert.Equal(120, seen.DistinctBy(stored => stored.Payload).Count());
    }

    [Theory]
    [BothSizes]
    public async Task TextThatPostgresCannotHoldIsReplacedAlikeEverywhere(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();

        var echoed = await database.ReadAsync(
            session => session.FindAsync<string>("SELECT @text", new { text = "a\0b\ud800c😀" }),
            default);

        Assert.Equal("a\uFFFDb\uFFFDc😀", echoed);
    }

    [Theory]
    [BothSizes]
    public async Task ANewerSchemaIsRefusedAndLeftUntouched(Size size)
    {
        // It also lacks migrations that this program has, and a setting that this program would make.
        const string future = "INSERT INTO schemaversions (scriptname, applied) VALUES ('9999_future.sql', '2030-01-01')";
        await using var storage = await TestStorage.CreateAsync(size);
        await using (var newer = StorageOpener.Open(TestServer.SettingsFor(storage)))
        {
            await newer.Database.MigrateAsync([Migrations.Known[0]], default);
            await newer.Database.ReadAsync(
                session => session.ExecuteAsync(size == Size.Embedded ? $"PRAGMA auto_vacuum = FULL; {future}" : future), default);
        }

        var before = await FingerprintAsync();

        var refusal = await Assert.ThrowsAsync<StartupException>(() => TestServer.StartAsync(storage));

        Assert.Contains("newer Logherd", refusal.Message);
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
    public async Task ClosingSqliteLetsAWriteThatIsUnderWayCommitAndRefusesLaterOnes()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        var database = await storage.OpenDatabaseAsync();
        var mayFinish = new TaskCompletionSource();
        var writing = database.WriteAsync(WriteSlowlyAsync, default);

        var closing = database.DisposeAsync();
        mayFinish.SetResult();
        await writing;
        await closing;

        await Assert.ThrowsAsync<ObjectDisposedException>(() => database.WriteAsync(WriteSlowlyAsync, default));
        await using var reopened = await storage.OpenDatabaseAsync();
        Assert.NotNull(await reopened.ReadAsync(session => Project.FindAsync(session, "app"), default));

        async Task WriteSlowlyAsync(Session session)
        {
            await Project.LockAsync(session, "app");
            await mayFinish.Task;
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

    [Theory]
    [InlineData(
        "postgres://me:p%40ss@db:6432/logs?sslmode=verify-full",
        "Host=db;Port=6432;Database=logs;Username=me;Password=p@ss;SSL Mode=VerifyFull")]
    [InlineData("Host=db;Database=logs", "Host=db;Database=logs")]
    public void ADatabaseIsNamedByUrlOrConnectionString(string address, string expected) =>
        Assert.StartsWith(expected, PostgresAddress.ToConnectionString(address));

    private static IEnumerable<string?> NamesIn(string folder) =>
        Directory.GetFiles(Repository.PathOf($"migrations/{folder}")).Select(Path.GetFileName).Order();
}
