using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Logherd.Store.Databases;

namespace Logherd.Store.Results;

/// <summary>What identifies a test within its project.</summary>
internal readonly record struct TestName(string Name, string? Subsuite);

/// <summary>Gives each test of a project one id, which no other test ever gets, and remembers the ids that it has seen.</summary>
internal sealed class TestCatalog
{
    /// <summary>About 20 MB. When it is full the memory starts again, which costs one lookup for each test.</summary>
    private const int MaxRemembered = 500_000;

    /// <summary>The subsuite is part of an index, whose rows PostgreSQL limits to 2,704 bytes.</summary>
    private const int MaxSubsuiteLength = 500;

    private const int LookupBatch = 10_000;

    private readonly Dictionary<UInt128, long> _remembered = [];
    private readonly Lock _gate = new();

    /// <summary>The result is stored, so it must never change.</summary>
    public static string HashName(string name) =>
        Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(StoredText.Clean(name))));

    /// <summary>The ids of the tests with these names, in every subsuite.</summary>
    public static async Task<List<long>> FindIdsAsync(Session session, long projectId, IEnumerable<string> names)
    {
        var rows = await FindAsync(session, projectId, names.Select(HashName));
        return rows.ConvertAll(row => row.Id);
    }

    /// <summary>The id of each test, in the order given. The caller holds the project's lock.</summary>
    public async Task<long[]> InternAsync(Session session, long projectId, IReadOnlyList<TestName> tests)
    {
        var ids = new long[tests.Count];
        var learnt = new Dictionary<UInt128, long>();
        var seed = tests.Count == 0 ? 0 : await ReadSeedAsync(session, projectId);
        for (var start = 0; start < ids.Length; start += LookupBatch)
        {
            var batch = Enumerable.Range(start, Math.Min(LookupBatch, ids.Length - start));
            var unknown = Recall(batch, index => MemoryKey(seed, tests[index]), learnt, ids);
            var names = unknown.ConvertAll(test => tests[test.Index]);
            var found = names.Count == 0 ? [] : await FindOrInsertAsync(session, projectId, names);
            foreach (var ((index, key), id) in unknown.Zip(found))
            {
                ids[index] = id;
                learnt[key] = id;
            }
        }

        // An id from a transaction that rolls back would later be given to another test.
        session.AfterCommit(() => Remember(learnt));
        return ids;
    }

    /// <summary>Removes tests, and makes every process forget the project's ids. The caller holds its lock.</summary>
    public static Task RemoveAsync(Session session, long projectId, IEnumerable<long> ids)
    {
        var sql = $"""
            DELETE FROM tests WHERE {session.In("id", "@ids")};
            UPDATE projects SET test_epoch = test_epoch + 1 WHERE id = @projectId
            """;
        return session.ExecuteAsync(sql, new { projectId, ids = session.List(ids) });
    }

    /// <summary>Part of each key in the memory, so what was remembered before tests were removed is not found.</summary>
    private static async Task<long> ReadSeedAsync(Session session, long projectId)
    {
        var epoch = await session.FindAsync<long>("SELECT test_epoch FROM projects WHERE id = @projectId", new { projectId });
        return (epoch << 32) | projectId;
    }

    private static async Task<IEnumerable<long>> FindOrInsertAsync(
        Session session,
        long projectId,
        List<TestName> tests)
    {
        var wanted = tests.ConvertAll(test => (Key: StoredKey(test), test.Name));
        var ids = new Dictionary<(string NameHash, string Subsuite), long>();
        await LoadAsync(wanted);
        var missing = wanted.Where(test => !ids.ContainsKey(test.Key)).DistinctBy(test => test.Key).ToList();
        if (missing.Count > 0)
        {
            var rows = RowBatch.Of("tests", missing)
                .Integer("project_id", _ => projectId)
                .Text("name_hash", test => test.Key.NameHash)
                .Text("name", test => test.Name)
                .Text("subsuite", test => test.Key.Subsuite)
                .Integer("created_at", _ => session.Now);
            await session.InsertAsync(rows);
            await LoadAsync(missing);
        }

        return wanted.Select(test => ids[test.Key]);

        async Task LoadAsync(List<((string NameHash, string Subsuite) Key, string Name)> some)
        {
            var rows = await FindAsync(session, projectId, some.Select(test => test.Key.NameHash));
            rows.ForEach(row => ids[(row.NameHash, row.Subsuite)] = row.Id);
        }
    }

    private static Task<List<TestRow>> FindAsync(Session session, long projectId, IEnumerable<string> nameHashes)
    {
        var sql = $"""
            SELECT id, name_hash, subsuite
            FROM tests
            WHERE project_id = @projectId AND {session.In("name_hash", "@hashes")}
            """;
        return session.QueryAsync<TestRow>(sql, new { projectId, hashes = session.List(nameHashes) });
    }

    private static (string NameHash, string Subsuite) StoredKey(TestName test) =>
        (HashName(test.Name), StoredText.Cut(StoredText.Clean(test.Subsuite ?? ""), MaxSubsuiteLength));

    private static UInt128 MemoryKey(long seed, TestName test)
    {
        var key = XxHash128.HashToUInt128(MemoryMarshal.AsBytes(test.Name.AsSpan()), seed);
        return string.IsNullOrEmpty(test.Subsuite)
            ? key
            : XxHash128.HashToUInt128(Encoding.UTF8.GetBytes($"{key}\0{test.Subsuite}"), ~seed);
    }

    /// <summary>Fills in the ids that are known, and returns the tests that are not.</summary>
    private List<(int Index, UInt128 Key)> Recall(
        IEnumerable<int> indexes,
        Func<int, UInt128> keyOf,
        Dictionary<UInt128, long> learnt,
        long[] ids)
    {
        var unknown = new List<(int, UInt128)>();
        lock (_gate)
        {
            foreach (var index in indexes)
            {
                var key = keyOf(index);
                if (!_remembered.TryGetValue(key, out ids[index]) && !learnt.TryGetValue(key, out ids[index]))
                {
                    unknown.Add((index, key));
                }
            }
        }

        return unknown;
    }

    private void Remember(Dictionary<UInt128, long> tests)
    {
        lock (_gate)
        {
            foreach (var (key, id) in tests)
            {
                if (_remembered.Count == MaxRemembered)
                {
                    _remembered.Clear();
                }

                _remembered[key] = id;
            }
        }
    }

    private sealed class TestRow
    {
        public required long Id { get; init; }

        public required string NameHash { get; init; }

        public required string Subsuite { get; init; }
    }
}
