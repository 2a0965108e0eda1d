using Logherd.Blobs.Objects;
using Logherd.Blobs.Storage;

namespace Logherd.Blobs.Garbage;

/// <summary>Deletes dropped objects from the store, and finds those that a crash left without a row.</summary>
internal sealed class ObjectCollector(Database database, IObjectStore objects, BlobOptions options)
{
    /// <summary>Far longer than any writer takes from choosing an object's key to recording its blob.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromDays(1);

    public const string OwnerPrefix = "owner-";

    private const int BatchSize = 500;

    /// <returns>Why they have to stay for now, or null if they are all gone.</returns>
    public async Task<string?> DeleteDroppedAsync(CancellationToken ct)
    {
        if (await ClaimStoreAsync(ct) is { } owner)
        {
            return $"No object is deleted, because another database has used this blob store too and may need it. " +
                $"If that database is gone for good, delete the object {owner} from the store.";
        }

        while (await database.ReadAsync(FindDeletableAsync, ct) is { Count: > 0 } keys)
        {
            await objects.DeleteAsync(keys, ct);
            await database.WriteAsync(session => MarkDeletedAsync(session, keys), ct);
        }

        await database.WriteAsync(ForgetDeletedAsync, ct);
        var isHeld = await database.ReadAsync(
            session => session.FindAsync<bool>($"SELECT {ObjectHold.ExistsSql}", new { session.Now }), ct);
        return isHeld ? "A backup is under way, so objects will be deleted by a later run." : null;
    }

    /// <summary>Drops the objects that no row names, and aborts uploads in parts that were never finished.</summary>
    public async Task SweepAsync(CancellationToken ct)
    {
        if (await ClaimStoreAsync(ct) is not null)
        {
            return;
        }

        var before = database.Clock.GetUtcNow() - Grace;
        await objects.AbortUnfinishedAsync(before, ct);

        // What is older than the database was left by another, from which somebody may yet want to rescue it.
        var since = await database.ReadAsync(session => session.FindAsync<long>("SELECT created_at FROM installation"), ct);
        var old = objects.ListAsync(prefix: "", ct)
            .Where(stored => Blob.IsObjectKey(stored.Key))
            .Where(stored => stored.WrittenAt < before && stored.WrittenAt.ToUnixTimeMilliseconds() >= since);
        await foreach (var keys in old.Select(stored => stored.Key).Chunk(BatchSize))
        {
            if (await database.ReadAsync(session => DroppedObjects.FindUnusedAsync(session, keys), ct) is { Count: > 0 } unused)
            {
                await database.WriteAsync(session => DroppedObjects.DropUnusedAsync(session, unused), ct);
            }
        }
    }

    /// <summary>Each database leaves an empty object with its id in the store, so that they learn of each other.</summary>
    /// <returns>The key of another database's, if there is one.</returns>
    public async Task<string?> ClaimStoreAsync(CancellationToken ct)
    {
        var own = OwnerPrefix + await database.ReadAsync(session => session.FindAsync<string>("SELECT id FROM installation"), ct);
        await objects.CheckAsync(ct);
        var owners = await objects.ListAsync(OwnerPrefix, ct).Select(stored => stored.Key).ToListAsync(ct);
        if (!owners.Remove(own))
        {
            var path = Path.Combine(options.SpoolFolder, Guid.NewGuid().ToString("N"));
            await File.WriteAllBytesAsync(path, [], ct);
            await objects.PutAsync(own, path, ct);
            File.Delete(path);
        }

        return owners.FirstOrDefault();
    }

    /// <summary>A hold is seen by the same statement as the keys, so none that was dropped after it began is given.</summary>
    private static Task<List<string>> FindDeletableAsync(Session session)
    {
        const string sql = $"""
            SELECT object_key
            FROM dropped_objects
            WHERE deleted_at IS NULL AND NOT {ObjectHold.ExistsSql}
            LIMIT @BatchSize
            """;
        return session.QueryAsync<string>(sql, new { session.Now, BatchSize });
    }

    private static Task<int> MarkDeletedAsync(Session session, List<string> keys) =>
        session.ExecuteAsync(
            $"UPDATE dropped_objects SET deleted_at = @Now WHERE {session.In("object_key", "@keys")}",
            new { session.Now, keys = session.List(keys) });

    private static Task<int> ForgetDeletedAsync(Session session) =>
        session.ExecuteAsync(
            "DELETE FROM dropped_objects WHERE deleted_at < @before",
            new { before = session.NowMinus(Grace) });
}
