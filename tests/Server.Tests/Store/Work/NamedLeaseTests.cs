using Logherd.Store.Work;

namespace Logherd.Server.Tests;

public class NamedLeaseTests
{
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
