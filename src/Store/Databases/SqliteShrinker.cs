namespace Logherd.Store.Databases;

/// <summary>Gives the space of deleted rows back to the file system, in steps that let other writers through.</summary>
internal static class SqliteShrinker
{
    private const int MaxCheckpoints = 50;
    private static readonly TimeSpan CheckpointPause = TimeSpan.FromMilliseconds(100);

    public static async Task ShrinkAsync(Database database, CancellationToken ct)
    {
        while (await database.WriteAsync(MergeSearchIndexAsync, ct))
        {
        }

        while (await database.WriteAsync(CutFreePagesAsync, ct))
        {
        }

        // Neither file gets shorter before a checkpoint. If readers keep it busy, a later one shortens them.
        for (var attempt = 0; attempt < MaxCheckpoints
            && await database.ReadAsync(IsCheckpointBusyAsync, ct); attempt++)
        {
            await Task.Delay(CheckpointPause, ct);
        }
    }

    /// <summary>FTS5 only marks what is deleted. A merge rewrites each level in which a tenth is.</summary>
    /// <returns>Whether there was anything to do, which FTS5 tells by changing two rows or more.</returns>
    private static async Task<bool> MergeSearchIndexAsync(Session session)
    {
        var before = await session.FindAsync<long>("SELECT total_changes()");
        await session.ExecuteAsync("INSERT INTO search_terms (search_terms, rank) VALUES ('merge', 500)");
        return await session.FindAsync<long>("SELECT total_changes()") - before >= 2;
    }

    private static async Task<bool> CutFreePagesAsync(Session session)
    {
        var before = await session.FindAsync<long>("PRAGMA freelist_count");
        await session.ExecuteAsync("PRAGMA incremental_vacuum(1000)");
        return await session.FindAsync<long>("PRAGMA freelist_count") < before;
    }

    private static Task<bool> IsCheckpointBusyAsync(Session session) =>
        session.FindAsync<bool>("PRAGMA wal_checkpoint(TRUNCATE)");
}
