using Logherd.Formats;
using Logherd.Store;

namespace Logherd.Ingest;

/// <summary>
/// A Mozilla job uploads its raw log and digests of that same log. This marks what a digest only repeats, so that each
/// failure counts once. It goes by content, so neither the files' names nor the order of parsing matters.
/// </summary>
internal static class DigestLogs
{
    private static readonly string[] FullestFirst = [LogFormats.Mozlog, LogFormats.WptReport, LogFormats.ErrorSummary];

    public static async Task MarkDuplicatesAsync(Session session, long jobId, List<JobLog> logs)
    {
        var tiers = FullestFirst
            .Select(format => logs.FindAll(log => log.Format == format))
            .Where(tier => tier.Count > 0)
            .ToList();
        if (tiers.Count < 2)
        {
            return;
        }

        var failures = (await LoadFailuresAsync(session, jobId)).ToLookup(failure => failure.LogId);
        var duplicateIds = new List<long>();
        var fullerLogs = tiers[0];
        foreach (var tier in tiers.Skip(1))
        {
            var known = fullerLogs.SelectMany(log => failures[log.Id]).Select(failure => failure.Key).ToHashSet();
            foreach (var digest in tier)
            {
                var repeated = failures[digest.Id].Where(failure => known.Contains(failure.Key)).ToList();
                duplicateIds.AddRange(repeated.Select(failure => failure.Id));
                digest.IsDuplicate = digest.Format == LogFormats.WptReport
                    ? fullerLogs.Exists(log => log.SetId == digest.SetId)
                    : repeated.Count == failures[digest.Id].Count();
            }

            fullerLogs = [.. fullerLogs, .. tier];
        }

        await SaveAsync(session, jobId, duplicateIds, logs.Where(log => log.IsDuplicate).Select(log => log.Id));
    }

    private static Task<List<FailureRow>> LoadFailuresAsync(Session session, long jobId)
    {
        const string sql = "SELECT id, log_id, kind, test_id, subtest, status, is_flaky FROM failures WHERE job_id = @jobId";
        return session.QueryAsync<FailureRow>(sql, new { jobId });
    }

    private static async Task SaveAsync(Session session, long jobId, IEnumerable<long> failureIds, IEnumerable<long> logIds)
    {
        var sql = $"""
            UPDATE failures SET is_duplicate = ({session.In("id", "@failureIds")}) WHERE job_id = @jobId;
            UPDATE logs SET is_duplicate = ({session.In("id", "@logIds")}) WHERE job_id = @jobId
            """;
        await session.ExecuteAsync(sql, new { jobId, failureIds = session.List(failureIds), logIds = session.List(logIds) });
    }

    private sealed class FailureRow
    {
        public required long Id { get; init; }

        public required long LogId { get; init; }

        public required string Kind { get; init; }

        public long? TestId { get; init; }

        public string? Subtest { get; init; }

        public string? Status { get; init; }

        public bool IsFlaky { get; init; }

        public (string, long?, string?, string?, bool) Key => (Kind, TestId, Subtest, Status, IsFlaky);
    }
}
