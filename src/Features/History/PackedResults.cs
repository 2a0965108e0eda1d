namespace Logherd.Features.History;

internal readonly record struct JobResult(WindowJob Job, long LogId, PackedRun Run);

/// <summary>Unpacks results, for the lists that need statuses or durations.</summary>
internal static class PackedResults
{
    private const int JobsAtATime = 200;

    /// <param name="session">What to read with.</param>
    /// <param name="jobs">Whose results to read.</param>
    /// <param name="testIds">Null for all tests.</param>
    public static async IAsyncEnumerable<List<JobResult>> ReadAsync(
        Session session,
        Dictionary<long, WindowJob> jobs,
        IReadOnlyCollection<long>? testIds = null)
    {
        var sql = $"""
            SELECT logs.id, logs.job_id, packs.set_id, packs.data
            FROM logs
            JOIN packs ON packs.log_id = logs.id
            WHERE {session.In("logs.job_id", "@ids")} AND NOT logs.is_duplicate
            """;
        var members = new Dictionary<long, long[]>();
        foreach (var batch in jobs.Keys.Chunk(JobsAtATime))
        {
            var packs = await session.QueryAsync<(long LogId, long JobId, long SetId, byte[] Data)>(
                sql, new { ids = session.List(batch) });
            await LoadMembersAsync(session, members, packs.Select(pack => pack.SetId));
            foreach (var pack in packs)
            {
                var runs = testIds is null
                    ? ResultPack.Decode(pack.Data, members[pack.SetId])
                    : testIds.SelectMany(testId => ResultPack.Find(pack.Data, members[pack.SetId], testId));
                yield return [.. runs.Select(run => new JobResult(jobs[pack.JobId], pack.LogId, run))];
            }
        }
    }

    public static async Task<Dictionary<long, string>> LoadGuidsAsync(Session session, IEnumerable<long> jobIds)
    {
        var sql = $"SELECT id, guid FROM jobs WHERE {session.In("id", "@ids")}";
        var rows = await session.QueryAsync<(long, string)>(sql, new { ids = session.List(jobIds.Distinct()) });
        return rows.ToDictionary();
    }

    /// <summary>
    /// The jobs that ran any of the tests. They may include some of pushes that ran between the window's.
    /// </summary>
    public static async Task<List<long>> FindJobsAsync(PushWindow window, IReadOnlyCollection<long> testIds)
    {
        var sql = $"""
            SELECT DISTINCT job_id
            FROM tallies
            WHERE project_id = @ProjectId AND job_id BETWEEN @FirstJob AND @LastJob
                AND {window.Session.In("set_id", "@sets")}
            """;
        var sets = window.Session.List((await TestRuns.FindSetsAsync(window, testIds)).Select(block => block.SetId));
        return await window.Session.QueryAsync<long>(
            sql, new { window.ProjectId, window.FirstJob, window.LastJob, sets });
    }

    /// <summary>Keeps only the sets that are wanted now, since a runner that reshuffles has one for each log.</summary>
    private static async Task LoadMembersAsync(
        Session session, Dictionary<long, long[]> members, IEnumerable<long> setIds)
    {
        var sql = $"SELECT id, members FROM test_sets WHERE {session.In("id", "@ids")}";
        var wanted = setIds.ToHashSet();
        members.Keys.Except(wanted).ToList().ForEach(id => members.Remove(id));
        var ids = session.List(wanted.Except(members.Keys));
        foreach (var (id, encoded) in await session.QueryAsync<(long, byte[])>(sql, new { ids }))
        {
            members[id] = TestSet.Decode(encoded);
        }
    }
}
