using Logherd.Features.History;

namespace Logherd.Features.Health;

/// <summary>The tests that jobs ran. Each job's packs are unpacked once, when they are first asked for.</summary>
internal sealed class JobTests(Session session)
{
    private readonly Dictionary<long, (HashSet<long> Ran, HashSet<long> Failed)> _byJob = [];

    /// <summary>The tests that any of the jobs passed or failed.</summary>
    public async Task<HashSet<long>> RunByAsync(params IEnumerable<EndedJob> jobs) =>
        [.. (await LoadAsync([.. jobs])).SelectMany(job => job.Ran)];

    public async Task<HashSet<long>> FailedInAsync(IEnumerable<EndedJob> jobs) =>
        [.. (await LoadAsync([.. jobs])).SelectMany(job => job.Failed)];

    /// <summary>Jobs with the same sets of tests and as many skips ran the same, which spares unpacking them.</summary>
    public async Task<ILookup<long, (long SetId, long Skipped)>> LoadFingerprintsAsync(IEnumerable<EndedJob> jobs)
    {
        var sql = $"""
            SELECT logs.job_id, packs.set_id, COALESCE(logs.skipped, 0)
            FROM logs
            JOIN packs ON packs.log_id = logs.id
            WHERE {session.In("logs.job_id", "@ids")} AND NOT logs.is_duplicate
            """;
        var ids = session.List(jobs.Select(job => job.Id));
        var rows = await session.QueryAsync<(long JobId, long SetId, long Skipped)>(sql, new { ids });
        return rows.ToLookup(row => row.JobId, row => (row.SetId, row.Skipped));
    }

    private async Task<IEnumerable<(HashSet<long> Ran, HashSet<long> Failed)>> LoadAsync(List<EndedJob> jobs)
    {
        var unread = jobs.Where(job => _byJob.TryAdd(job.Id, ([], [])))
            .ToDictionary(job => job.Id, job => (WindowJob)job);
        await foreach (var log in PackedResults.ReadAsync(session, unread))
        {
            foreach (var (job, _, run) in log.Where(
                result => result.Run.Ending.Outcome is RunEnding.Passed or RunEnding.Failed))
            {
                _byJob[job.Id].Ran.Add(run.TestId);
                if (run.Ending.Outcome == RunEnding.Failed)
                {
                    _byJob[job.Id].Failed.Add(run.TestId);
                }
            }
        }

        return jobs.Select(job => _byJob[job.Id]);
    }
}
