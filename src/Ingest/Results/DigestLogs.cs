using Logherd.Formats;

namespace Logherd.Ingest.Results;

/// <summary>
/// A Mozilla job uploads its raw log and digests of that same log, and any job may name a log again among its files.
/// This marks what is only repeated, so that each failure counts once. It goes by content, so neither the files' names
/// nor the order of parsing matters.
/// </summary>
internal static class DigestLogs
{
    private static readonly string[] FullestFirst = [LogFormats.Mozlog, LogFormats.WptReport, LogFormats.ErrorSummary];

    public static async Task MarkDuplicatesAsync(Session session, long jobId, List<JobLog> logs)
    {
        var copies = FindCopies(logs);
        var originals = logs.Except(copies).ToList();
        var tiers = FullestFirst
            .Select(format => originals.FindAll(log => log.Format == format))
            .Where(tier => tier.Count > 0)
            .ToList();
        if (tiers.Count < 2 && copies.Count == 0 && !logs.Exists(log => log.IsDuplicate))
        {
            return;
        }

        var failures = (await LoadFailuresAsync(session, jobId)).ToLookup(failure => failure.LogId);
        var repeated = copies.SelectMany(copy => failures[copy.Id]).ToList();
        logs.ForEach(log => log.IsDuplicate = copies.Contains(log));
        for (var tier = 1; tier < tiers.Count; tier++)
        {
            var fullerLogs = tiers.Take(tier).SelectMany(earlier => earlier).ToList();
            var known = fullerLogs.SelectMany(log => failures[log.Id]).Select(failure => failure.Key).ToHashSet();
            foreach (var digest in tiers[tier])
            {
                var own = failures[digest.Id].ToList();
                repeated.AddRange(own.Where(failure => known.Contains(failure.Key)));
                var hasSameResults = digest.Format == LogFormats.WptReport
                    ? fullerLogs.Exists(log => IsSameRun(digest, log, failures))
                    : own.TrueForAll(failure => known.Contains(failure.Key));

                // A duplicate's errors are not listed, so the only log that tells why the job broke is never one.
                digest.IsDuplicate = hasSameResults && (!digest.IsBroken || fullerLogs.Exists(log => log.IsBroken));
            }
        }

        await MarkCoveredAsync(session, originals, failures);
        await SaveAsync(session, jobId, repeated, logs);
    }

    /// <summary>A raw log that was cut off has only the first of the results that its run's whole report has.</summary>
    private static async Task MarkCoveredAsync(Session session, List<JobLog> logs, ILookup<long, FailureRow> failures)
    {
        var reports = logs.FindAll(log => log is { Format: LogFormats.WptReport, IsDuplicate: false, SetId: not null });
        foreach (var rawLog in logs.Where(log => log is { Format: LogFormats.Mozlog, IsBroken: true, SetId: not null }))
        {
            var failed = failures[rawLog.Id].Where(failure => failure.Kind == FailureKinds.Result);
            foreach (var report in reports.Where(report => AllFailedIn(failed, failures[report.Id])))
            {
                rawLog.IsCovered |= await TestSet.CoversAsync(session, report.SetId!.Value, rawLog.SetId!.Value);
            }
        }
    }

    /// <summary>The files whose bytes were also parsed as one of the job's named logs.</summary>
    private static List<JobLog> FindCopies(List<JobLog> logs)
    {
        var parsed = logs.FindAll(log => log is { Format: not null, BlobHash: not null });
        var named = parsed.Where(log => log.Kind == LogKinds.Log).Select(log => log.BlobHash).ToHashSet();
        return parsed.FindAll(log => log.Kind == LogKinds.File && named.Contains(log.BlobHash));
    }

    /// <summary>A rerun has the same tests, but may fail others. Subtests are not compared: spellings vary.</summary>
    private static bool IsSameRun(JobLog report, JobLog rawLog, ILookup<long, FailureRow> failures) =>
        report.SetId == rawLog.SetId && AllFailedIn(failures[report.Id], failures[rawLog.Id]);

    private static bool AllFailedIn(IEnumerable<FailureRow> some, IEnumerable<FailureRow> others) =>
        !some.ExceptBy(others.Select(failure => failure.TestId), failure => failure.TestId).Any();

    private static Task<List<FailureRow>> LoadFailuresAsync(Session session, long jobId)
    {
        const string sql = """
            SELECT id, log_id, kind, test_id, subtest, status, is_flaky FROM failures WHERE job_id = @jobId
            """;
        return session.QueryAsync<FailureRow>(sql, new { jobId });
    }

    private static async Task SaveAsync(Session session, long jobId, List<FailureRow> repeated, List<JobLog> logs)
    {
        var sql = $"""
            UPDATE failures SET is_duplicate = ({session.In("id", "@failureIds")}) WHERE job_id = @jobId;
            UPDATE logs SET is_duplicate = ({session.In("id", "@logIds")}) WHERE job_id = @jobId
            """;
        var failureIds = session.List(repeated.Select(failure => failure.Id));
        var logIds = session.List(logs.Where(log => log.IsDuplicate).Select(log => log.Id));
        await session.ExecuteAsync(sql, new { jobId, failureIds, logIds });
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
