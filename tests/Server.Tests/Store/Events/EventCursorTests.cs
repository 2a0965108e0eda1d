using Logherd.Store;
using Logherd.Store.Databases;
using Logherd.Store.Events;

namespace Logherd.Server.Tests;

public class EventCursorTests
{
    [Theory]
    [BothSizes]
    public async Task ASecondReaderWaitsForTheFirstAndGoesOnWhereThatStopped(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await OpenWithThreeEventsAsync(storage);
        var second = new EventCursor(database, "reader");
        var meanwhile = -1;

        await new EventCursor(database, "reader").HandleNextAsync(
            limit: 2, async (_, _) => meanwhile = await ReadAsync(second), default);

        Assert.Equal((0, 1), (meanwhile, await ReadAsync(second)));
    }

    [Theory]
    [BothSizes]
    public async Task EventsWhoseHandlerFailsComeAgain(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await OpenWithThreeEventsAsync(storage);
        var cursor = new EventCursor(database, "reader");

        await Assert.ThrowsAsync<IOException>(
            () => cursor.HandleNextAsync(10, (_, _) => throw new IOException(), default));

        Assert.Equal(3, await ReadAsync(new EventCursor(database, "reader")));
    }

    [Theory]
    [BothSizes]
    public async Task AReaderNeedNotWaitForALeaseThatItFailedToGiveBack(Size size)
    {
        await using var storage = await TestStorage.CreateAsync(size);
        await using var database = await OpenWithThreeEventsAsync(storage);
        var cursor = new EventCursor(database, "reader");
        await Assert.ThrowsAnyAsync<System.Data.Common.DbException>(
            () => cursor.HandleNextAsync(10, (_, _) => RenameAsync("event_cursors", "away"), default));
        await RenameAsync("away", "event_cursors");

        Assert.Equal(0, await ReadAsync(new EventCursor(database, "reader")));
        Assert.Equal(3, await ReadAsync(cursor));

        Task RenameAsync(string from, string to) =>
            database.WriteAsync(session => session.ExecuteAsync($"ALTER TABLE {from} RENAME TO {to}"), default);
    }

    private static Task<int> ReadAsync(EventCursor cursor) =>
        cursor.HandleNextAsync(limit: 10, (_, _) => Task.CompletedTask, default);

    private static async Task<Database> OpenWithThreeEventsAsync(TestStorage storage)
    {
        var database = await storage.OpenDatabaseAsync(new TestClock());
        await database.WriteAsync(AddEventsAsync, default);
        return database;

        static async Task AddEventsAsync(Session session)
        {
            var project = await Project.LockAsync(session, "app");
            Array.ForEach(["first", "second", "third"], topic => Outbox.Add(session, project, topic, new { }));
        }
    }
}
