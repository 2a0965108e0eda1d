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

    [Theory]
    [InlineData(
        "postgres://me:p%40ss@db:6432/logs?sslmode=verify-full",
        "Host=db;Port=6432;Database=logs;Username=me;Password=p@ss;SSL Mode=VerifyFull")]
    [InlineData("Host=db;Database=logs", "Host=db;Database=logs")]
    public void ADatabaseIsNamedByUrlOrConnectionString(string address, string expected) =>
        Assert.StartsWith(expected, PostgresAddress.ToConnectionString(address));
}
