namespace Logherd.Features.Backups;

/// <summary>Checks each test set against its hash, its tests and its index, and unpacks each pack.</summary>
internal sealed class ResultCheck(Database database, Action<string> report)
{
    private const int PacksAtATime = 100;

    private long _packs;

    /// <returns>How many packs were checked.</returns>
    public async Task<long> RunAsync(CancellationToken ct)
    {
        // A snapshot for each set, so that retention cannot make it look broken, and none lasts long.
        long? id = 0;
        while (id is { } after)
        {
            id = await database.ReadSnapshotAsync(session => CheckNextSetAsync(session, after), ct);
        }

        return _packs;
    }

    private static bool Unpacks(byte[] pack, long[] testIds, long results)
    {
        try
        {
            return ResultPack.Decode(pack, testIds).Length == results;
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            // Damaged bytes can fail in any way.
            return false;
        }
    }

    private async Task<long?> CheckNextSetAsync(Session session, long after)
    {
        const string sql = "SELECT id, identity, members FROM test_sets WHERE id > @after ORDER BY id LIMIT 1";
        if (await session.QueryAsync<(long, string, byte[])>(sql, new { after }) is not [var (id, identity, members)])
        {
            return null;
        }

        if (TestSet.IdentityOf(members) != identity)
        {
            report($"The test set {id} does not match its hash.");
            return id;
        }

        var testIds = TestSet.Decode(members);
        await CheckMembersAsync(session, id, testIds);
        await CheckPacksAsync(session, id, testIds);
        return id;
    }

    private async Task CheckMembersAsync(Session session, long id, long[] testIds)
    {
        var countTests = $"SELECT COUNT(*) FROM tests WHERE {session.In("id", "@ids")}";
        var findBlocks = $"SELECT block, mask FROM test_set_blocks WHERE {session.In("block", "@blocks")} AND set_id = @id";
        if (testIds.Length - await session.FindAsync<long>(countTests, new { ids = session.List(testIds) }) is > 0 and var missing)
        {
            report($"The test set {id} has {Plural.Count(missing, "test")} whose name is missing.");
        }

        var wanted = TestSet.BlocksOf(testIds);
        var stored = await session.QueryAsync<(long, long)>(
            findBlocks, new { id, blocks = session.List(wanted.Select(block => block.Key)) });
        if (wanted.Select(block => (block.Key, block.Value)).Except(stored).Any())
        {
            report($"The test set {id} is not indexed under all of its tests, so their histories have gaps.");
        }
    }

    private async Task CheckPacksAsync(Session session, long setId, long[] testIds)
    {
        const string sql = """
            SELECT log_id, data, COALESCE(tests, 0)
            FROM packs JOIN logs ON logs.id = log_id
            WHERE set_id = @setId AND log_id > @after
            ORDER BY log_id
            LIMIT @PacksAtATime
            """;
        var after = 0L;
        while (await session.QueryAsync<(long, byte[], long)>(sql, new { setId, after, PacksAtATime }) is [_, ..] packs)
        {
            foreach (var (logId, data, results) in packs)
            {
                _packs++;
                after = logId;
                if (!Unpacks(data, testIds, results))
                {
                    report($"The results of log {logId} are damaged. 'logherd reparse' makes them again from the log.");
                }
            }
        }
    }
}
