using Logherd.Blobs;
using Logherd.Blobs.Garbage;
using Logherd.Blobs.Storage;
using Logherd.Features.Events;
using Logherd.Features.Retention;
using Logherd.Store.Work;
using Microsoft.Extensions.Logging.Abstractions;

namespace Logherd.Server.Tests;

public class RetentionWorkerTests
{
    [Fact]
    public async Task TheSpoolIsSweptAgainAndAgainOfWhatWasLeftOverADayAgo()
    {
        using var workspace = new Workspace();
        var spool = new BlobSpool(new BlobOptions { SpoolFolder = workspace.Folder, MaxBytes = 1, FileTypes = [] });
        using var sweeper = new SpoolSweeper(spool, NullLogger<SpoolSweeper>.Instance) { Interval = TimeSpan.FromMilliseconds(10) };
        var slowUpload = Leave("slow", hoursAgo: 23);
        await sweeper.StartedAsync(default);

        foreach (var name in new[] { "first", "second" })
        {
            var abandoned = Leave(name, hoursAgo: 25);
            await Eventually.HoldsAsync(() => !File.Exists(abandoned));
        }

        await sweeper.StopAsync(default);
        Assert.True(File.Exists(slowUpload));

        string Leave(string name, int hoursAgo)
        {
            var path = workspace.Write(name, "half a file");
            File.SetLastWriteTimeUtc(path, DateTime.UtcNow.AddHours(-hoursAgo));
            return path;
        }
    }

    [Theory]
    [BothSizes]
    public async Task AWorkerThatWasNotToldOfTheBrokerKeepsTheEventsThatAConsumerHasYetToSend(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync();
        using var pruner = new EventPruner(database, isBrokerUsed: false, NullLogger<EventPruner>.Instance);

        var withConsumer = await PruneAfterAsync("""
            INSERT INTO events (project_id, routing_key, payload, created_at) VALUES (1, 'a', '{}', 0), (1, 'b', '{}', 0);
            INSERT INTO processes (id, name, roles, is_consuming, seen_at) VALUES ('1', 'ci:1', 'consumer', FALSE, 0)
            """);
        var withoutBroker = await PruneAfterAsync("UPDATE processes SET is_consuming = NULL");

        Assert.Equal((2, 1), (withConsumer, withoutBroker));

        async Task<long> PruneAfterAsync(string sql)
        {
            await database.WriteAsync(session => session.ExecuteAsync(sql), default);
            await pruner.PruneAsync(default);
            return await database.ReadAsync(session => session.FindAsync<long>("SELECT COUNT(*) FROM events"), default);
        }
    }

    [Theory]
    [BothSizes]
    public async Task ALeaseIsHeldByOneUntilItIsGivenBackOrLapses(Size size)
    {
        var clock = new TestClock();
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await storage.OpenDatabaseAsync(clock);

        await using (var given = await TakeAsync())
        {
            Assert.NotNull(given);
            Assert.Null(await TakeAsync());
        }

        var lapsed = await TakeAsync();
        clock.Now += TimeSpan.FromHours(1);
        await using var next = await TakeAsync();
        Assert.NotNull(lapsed);
        Assert.NotNull(next);

        // Its former holder cannot give away what is now another's.
        await lapsed.DisposeAsync();
        Assert.Null(await TakeAsync());

        Task<NamedLease?> TakeAsync() => NamedLease.TryTakeAsync(database, "work", default);
    }
}
