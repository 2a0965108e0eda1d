using System.IO.Hashing;
using Logherd.Store.Databases;

namespace Logherd.Store.Results;

/// <summary>
/// The distinct tests that one log ran, as ascending ids. Most logs run a set that has been seen before.
/// </summary>
internal static class TestSet
{
    public const int BlockSize = 64;

    /// <summary>The stored form: the count, then the gap from each id to the next, all as 7-bit varints.</summary>
    public static byte[] Encode(IReadOnlyList<long> ids)
    {
        using var bytes = new MemoryStream(ids.Count + 16);
        using var writer = new BinaryWriter(bytes);
        writer.Write7BitEncodedInt(ids.Count);
        var previous = 0L;
        foreach (var id in ids)
        {
            writer.Write7BitEncodedInt64(id - previous);
            previous = id;
        }

        return bytes.ToArray();
    }

    public static long[] Decode(byte[] members)
    {
        using var reader = new BinaryReader(new MemoryStream(members));
        var ids = new long[reader.Read7BitEncodedInt()];
        var id = 0L;
        for (var index = 0; index < ids.Length; index++)
        {
            id += reader.Read7BitEncodedInt64();
            ids[index] = id;
        }

        return ids;
    }

    /// <summary>Finds the set, or stores it with its membership rows. The caller holds the project's lock.</summary>
    public static async Task<long> InternAsync(Session session, long projectId, IReadOnlyList<long> ids)
    {
        const string find = "SELECT id FROM test_sets WHERE project_id = @projectId AND identity = @identity";
        const string insert = """
            INSERT INTO test_sets (project_id, identity, members)
            VALUES (@projectId, @identity, @members)
            RETURNING id
            """;
        var members = Encode(ids);
        var identity = IdentityOf(members);
        if (await session.FindAsync<long?>(find, new { projectId, identity }) is { } known)
        {
            return known;
        }

        var setId = await session.FindAsync<long>(insert, new { projectId, identity, members });
        await InsertBlocksAsync(session, setId, ids);
        return setId;
    }

    /// <summary>Each block that has some of the tests, and their mask.</summary>
    public static List<KeyValuePair<long, long>> BlocksOf(IEnumerable<long> ids) =>
        [.. ids.AggregateBy(id => id / BlockSize, 0L, (mask, id) => mask | Bit(id))];

    public static string IdentityOf(byte[] members) => Convert.ToHexStringLower(XxHash128.Hash(members));

    /// <summary>Removes sets that no pack has. The caller holds the project's lock.</summary>
    public static async Task RemoveAsync(Session session, IEnumerable<long> setIds)
    {
        var removeBlocks = $"DELETE FROM test_set_blocks WHERE {session.In("block", "@blocks")} AND set_id = @id";
        foreach (var id in setIds)
        {
            var members = await session.FindAsync<byte[]>("DELETE FROM test_sets WHERE id = @id RETURNING members", new { id });
            var blocks = session.List(BlocksOf(Decode(members!)).Select(block => block.Key));
            await session.ExecuteAsync(removeBlocks, new { blocks, id });
        }
    }

    /// <summary>Whether one set has every test of another.</summary>
    public static async Task<bool> CoversAsync(Session session, long setId, long partId)
    {
        var whole = await LoadAsync(setId);
        return !(await LoadAsync(partId)).Except(whole).Any();

        async Task<long[]> LoadAsync(long id) =>
            Decode((await session.FindAsync<byte[]>("SELECT members FROM test_sets WHERE id = @id", new { id }))!);
    }

    /// <summary>
    /// Tests get their ids in runs, so a row for 64 neighbours costs far less than a row for each test.
    /// </summary>
    private static Task InsertBlocksAsync(Session session, long setId, IReadOnlyList<long> ids)
    {
        var rows = RowBatch.Of("test_set_blocks", BlocksOf(ids))
            .Integer("block", block => block.Key)
            .Integer("set_id", _ => setId)
            .Integer("mask", block => block.Value);
        return session.InsertAsync(rows);
    }

    public static long Bit(long testId) => 1L << (int)(testId % BlockSize);
}
