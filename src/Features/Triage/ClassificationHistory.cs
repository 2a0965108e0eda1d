using Logherd.Analysis.Signatures;
using Logherd.Features.Jobs;

namespace Logherd.Features.Triage;

/// <summary>What somebody decided about another job that failed in the same way.</summary>
/// <param name="Classification">Null where they only linked a bug.</param>
/// <param name="Bugs">The bugs that they linked.</param>
/// <param name="Note">What they wrote.</param>
/// <param name="Who">The name of their token.</param>
/// <param name="JobGuid">The latest job that was decided so.</param>
/// <param name="Jobs">How many jobs were.</param>
internal sealed record EarlierClassification(
    string? Classification, IReadOnlyList<long> Bugs, string? Note, string Who, string JobGuid, int Jobs);

/// <summary>
/// Finds classified jobs by the signatures of their failures. Notes and bug links hang on the job, so they outlive a
/// reparse and a new version of the signatures.
/// </summary>
internal sealed class ClassificationHistory
{
    private const int MaxRows = 20_000;
    private const int MaxSuggestions = 3;

    private readonly ILookup<string, Occurrence> _occurrences;
    private readonly Dictionary<long, Decision> _decisions;

    private ClassificationHistory(List<Occurrence> occurrences, Dictionary<long, Decision> decisions)
    {
        _occurrences = occurrences.ToLookup(occurrence => occurrence.Signature);
        _decisions = decisions;
    }

    public static async Task<ClassificationHistory> LoadAsync(
        Session session, long projectId, IEnumerable<string> signatures)
    {
        var sql = $"""
            WITH decided AS (
                SELECT job_id FROM notes WHERE project_id = @projectId
                UNION
                SELECT job_id FROM bug_links WHERE project_id = @projectId)
            SELECT job_id, signature, signature_kind, tests.name AS test
            FROM failures
            LEFT JOIN tests ON tests.id = failures.test_id
            WHERE failures.project_id = @projectId AND {session.In("signature", "@signatures")}
                AND job_id IN (SELECT job_id FROM decided) AND NOT is_flaky
            UNION
            SELECT job_id, signature, signature_kind, NULL
            FROM logs
            JOIN jobs ON jobs.id = logs.job_id
            WHERE logs.project_id + 0 = @projectId AND {session.In("signature", "@signatures")}
                AND job_id IN (SELECT job_id FROM decided) AND jobs.failures = 0
            ORDER BY 1 DESC
            LIMIT {MaxRows}
            """;
        var parameters = new { projectId, signatures = session.List(signatures.Distinct()) };
        var occurrences = await session.QueryAsync<Occurrence>(sql, parameters);
        var decisions = await LoadDecisionsAsync(session, occurrences.Select(occurrence => occurrence.JobId));
        return new ClassificationHistory(occurrences, decisions);
    }

    /// <summary>
    /// The latest first. A message as generic as "timed out" counts only where the test is the same too.
    /// </summary>
    /// <param name="signature">One of those that were loaded.</param>
    /// <param name="test">Null for a job that failed outside its tests.</param>
    /// <param name="exceptJobId">The job that is asking.</param>
    public List<EarlierClassification> Find(string? signature, string? test, long? exceptJobId = null)
    {
        var alike = _occurrences[signature ?? ""]
            .Where(other => other.JobId != exceptJobId && _decisions.ContainsKey(other.JobId))
            .Where(
                other => other.SignatureKind != (long)SignatureKind.Generic || (test is not null && other.Test == test))
            .Select(other => _decisions[other.JobId])
            .Distinct()
            .OrderByDescending(decision => decision.At)
            .GroupBy(decision => (decision.Told.Classification, string.Join(' ', decision.Told.Bugs)));
        return [.. alike.Take(MaxSuggestions).Select(same => same.First().Told with { Jobs = same.Count() })];
    }

    private static async Task<Dictionary<long, Decision>> LoadDecisionsAsync(Session session, IEnumerable<long> jobIds)
    {
        var sql = $"""
            SELECT job_id, guid, {Classifications.NameSql("notes.classification_id")} AS classification,
                text AS note, CAST(NULL AS BIGINT) AS bug_id, notes.who, notes.created_at
            FROM notes
            JOIN jobs ON jobs.id = notes.job_id
            WHERE {session.In("job_id", "@ids")} AND notes.classification_id <> {Classifications.NotClassified}
                AND notes.id = (SELECT MAX(id) FROM notes AS newest WHERE newest.job_id = notes.job_id)
            UNION ALL
            SELECT job_id, guid, NULL, NULL, bug_id, bug_links.who, bug_links.created_at
            FROM bug_links
            JOIN jobs ON jobs.id = bug_links.job_id
            WHERE {session.In("job_id", "@ids")}
            """;
        var remarks = await session.QueryAsync<Remark>(sql, new { ids = session.List(jobIds.Distinct()) });
        return remarks.GroupBy(remark => remark.JobId).ToDictionary(job => job.Key, job => Join([.. job]));
    }

    private static Decision Join(List<Remark> remarks)
    {
        var main = remarks.Find(remark => remark.Classification is not null) ?? remarks[0];
        List<long> bugs = [.. remarks.Select(remark => remark.BugId).OfType<long>().Order()];
        var note = main.Note is "" ? null : main.Note;
        var told = new EarlierClassification(main.Classification, bugs, note, main.Who, main.Guid, Jobs: 1);
        return new Decision(told, remarks.Max(remark => remark.CreatedAt));
    }

    private sealed record Decision(EarlierClassification Told, long At);

    private sealed class Occurrence
    {
        public long JobId { get; init; }

        public required string Signature { get; init; }

        public long SignatureKind { get; init; }

        public string? Test { get; init; }
    }

    /// <summary>A job's newest note, or one of its bug links.</summary>
    private sealed class Remark
    {
        public long JobId { get; init; }

        public required string Guid { get; init; }

        public string? Classification { get; init; }

        public string? Note { get; init; }

        public long? BugId { get; init; }

        public required string Who { get; init; }

        public long CreatedAt { get; init; }
    }
}
