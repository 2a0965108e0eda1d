using Logherd.Blobs.Storage;

namespace Logherd.Blobs.Garbage;

/// <summary>A blob was about to be recorded with an object that has been dropped since.</summary>
internal sealed class ObjectDroppedException(string key) : Exception($"The object {key} was dropped meanwhile.");

/// <summary>
/// The keys of objects that no blob needs. A dropped key is not used again: content that comes back is stored under the
/// next <see cref="Blob.KeyOfGeneration"/>. So a deletion can never hit a live object, however late the store carries it
/// out, and no lock is held while it does. Dropping takes <see cref="LockKind.Blobs"/> alone, and recording shares it.
/// </summary>
internal static class DroppedObjects
{
    public static async Task<bool> ContainsAsync(Session session, string key) =>
        await session.FindAsync<long?>("SELECT 1 FROM dropped_objects WHERE object_key = @key", new { key }) is not null;

    /// <summary>Refuses a key that was dropped, and keeps it from being dropped until the transaction ends.</summary>
    public static async Task RefuseAsync(Session session, string key)
    {
        await session.LockSharedAsync(LockKind.Blobs);
        if (await ContainsAsync(session, key))
        {
            throw new OutageException(
                "Equal content expired while this file was being stored. Try again.", new ObjectDroppedException(key));
        }
    }

    /// <summary>Removes those of the blobs that nothing names, and what was made from them, and drops their objects.</summary>
    public static async Task RemoveUnusedBlobsAsync(Session session, IReadOnlyCollection<string> hashes)
    {
        var findCopies = $"SELECT plain_hash FROM line_indexes WHERE {session.In("hash", "@hashes")} AND plain_hash IS NOT NULL";
        var remove = $"""
            DELETE FROM blobs
            WHERE {session.In("hash", "@hashes")}
                AND NOT EXISTS (SELECT 1 FROM uploads WHERE uploads.hash = blobs.hash)
                AND NOT EXISTS (SELECT 1 FROM line_indexes WHERE line_indexes.plain_hash = blobs.hash)
            RETURNING object_key
            """;
        await session.LockAsync(LockKind.Blobs);
        var parameters = new { hashes = session.List(hashes) };
        var copies = await session.QueryAsync<string>(findCopies, parameters);
        var keys = await session.QueryAsync<string>(remove, parameters);
        await DropUnusedAsync(session, keys);
        if (keys.Count > 0 && copies.Count > 0)
        {
            await RemoveUnusedBlobsAsync(session, copies);
        }
    }

    public static async Task DropUnusedAsync(Session session, IReadOnlyCollection<string> keys)
    {
        await session.LockAsync(LockKind.Blobs);
        var rows = RowBatch.Of("dropped_objects", await FindUnusedAsync(session, keys)).Text("object_key", key => key);
        await session.InsertAsync(rows, "ON CONFLICT (object_key) DO UPDATE SET deleted_at = NULL");
    }

    /// <summary>Those of the keys that no blob has. Gzip files that differ only in their header share one.</summary>
    public static async Task<List<string>> FindUnusedAsync(Session session, IReadOnlyCollection<string> keys)
    {
        var sql = $"SELECT object_key FROM blobs WHERE {session.In("object_key", "@keys")}";
        return [.. keys.Except(await session.QueryAsync<string>(sql, new { keys = session.List(keys) }))];
    }
}
