using Logherd.Analysis.Signatures;
using Logherd.Features.History;

namespace Logherd.Features.Health;

/// <summary>
/// One thing that went wrong on a push: a failure row, a job that broke, or a log that could not be read.
/// </summary>
internal sealed record PushFailure
{
    public const string JobKind = "job";
    public const string UnreadableKind = "unreadable";

    /// <summary>That of the failure row. A job that broke has its own id, negated.</summary>
    public long Id { get; init; }

    public required long JobId { get; init; }

    public required string Kind { get; init; }

    public long? TestId { get; init; }

    public string? Test { get; init; }

    public string? Subsuite { get; init; }

    public string? Subtest { get; init; }

    public string? Status { get; init; }

    public string? Message { get; init; }

    public string? Signature { get; init; }

    public long SignatureKind { get; init; }

    public long? LogId { get; init; }

    public long? Line { get; init; }
}

/// <summary>The failures of one push, and the jobs that have something to tell, with their logs.</summary>
internal sealed record PushFacts(
    Dictionary<long, EndedJob> Jobs,
    ILookup<long, EndedLog> Logs,
    List<PushFailure> Failures)
{
    public IEnumerable<EndedLog> AllLogs => Logs.SelectMany(logs => logs);

    /// <summary>Those of some of the jobs.</summary>
    public PushFacts Only(IReadOnlySet<long> jobIds) => new(
        Jobs.Where(job => jobIds.Contains(job.Key)).ToDictionary(),
        AllLogs.Where(log => jobIds.Contains(log.JobId)).ToLookup(log => log.JobId),
        Failures.FindAll(failure => jobIds.Contains(failure.JobId)));

    public static async Task<PushFacts> LoadAsync(Session session, long pushId)
    {
        const string hasSomethingToTell = """
            (result IN ('testfailed', 'busted', 'exception') OR is_broken
                OR EXISTS (SELECT 1 FROM failures WHERE job_id = jobs.id)
                OR EXISTS (SELECT 1 FROM logs WHERE job_id = jobs.id AND parse_status || '' IN ('failed', 'blocked')))
            """;
        var jobs = await JobEndings.LoadAsync(session, session.List([pushId]), hasSomethingToTell);
        var logs = await JobEndings.LoadLogsAsync(session, jobs);
        var failures = await LoadRowsAsync(session, jobs);
        foreach (var job in jobs)
        {
            if (JobEndings.CauseOf(job, logs[job.Id]) is { } cause)
            {
                failures.Add(await DescribeAsync(session, job, cause));
            }
        }

        return new PushFacts(jobs.ToDictionary(job => job.Id), logs, failures);
    }

    /// <summary>A status that the test's manifest lists as intermittent is expected, so it is left out.</summary>
    private static Task<List<PushFailure>> LoadRowsAsync(Session session, List<EndedJob> jobs)
    {
        var sql = $"""
            SELECT failures.id, job_id, kind, test_id, tests.name AS test, NULLIF(subsuite, '') AS subsuite, subtest,
                status, message, signature, signature_kind, log_id, line
            FROM failures
            LEFT JOIN tests ON tests.id = test_id
            WHERE {session.In("job_id", "@ids")} AND NOT is_duplicate AND (passed_on_retry OR NOT is_flaky)
            """;
        return session.QueryAsync<PushFailure>(sql, new { ids = session.List(jobs.Select(job => job.Id)) });
    }

    private static async Task<PushFailure> DescribeAsync(Session session, EndedJob job, JobCause cause)
    {
        const string sql = """
            SELECT text FROM error_lines WHERE log_id = @Id AND line = @CauseLine AND cause_rank IS NOT NULL ORDER BY id
            """;
        var lines = cause.Log?.CauseLine is null
            ? []
            : await session.QueryAsync<string>(sql, new { cause.Log.Id, cause.Log.CauseLine });
        return new PushFailure
        {
            Id = -job.Id,
            JobId = job.Id,
            Kind = PushFailure.JobKind,
            Status = job.Result,
            Message = lines.Find(line => SignatureMasking.Of(line).Signature == cause.Signature)
                ?? lines.FirstOrDefault(),
            Signature = cause.Signature.Id,
            SignatureKind = (long)cause.Signature.Kind,
            LogId = cause.Log?.Id,
            Line = cause.Log?.CauseLine,
        };
    }
}
