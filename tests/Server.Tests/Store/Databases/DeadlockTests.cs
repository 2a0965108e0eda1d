using Logherd.Store.Databases;

namespace Logherd.Server.Tests;

public class DeadlockTests
{
    [Fact]
    public async Task TheTransactionThatPostgresAbortsIsRunAgain()
    {
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);
        await using var database = await storage.OpenDatabaseAsync();
        var runs = 0;

        await Task.WhenAll(LockAsync(1, 2), LockAsync(2, 1));

        Assert.Equal(3, runs);

        Task LockAsync(long first, long second) => database.WriteAsync(
            async session =>
            {
                await session.LockAsync(LockKind.Project, first);
                Interlocked.Increment(ref runs);
                await Eventually.HoldsAsync(() => runs >= 2);
                await session.LockAsync(LockKind.Project, second);
            },
            default);
    }
}
