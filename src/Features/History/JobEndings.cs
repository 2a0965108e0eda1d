using Logherd.Analysis.Signatures;
using Logherd.Formats;

namespace Logherd.Features.History;

/// <summary>Why a job failed outside its tests.</summary>
/// <param name="Signature">That of the cause line or, failing that, of the job's result.</param>
/// <param name="Log">The log that tells it.</param>
internal sealed record JobCause(Signature Signature, EndedLog? Log);

internal sealed class EndedJob : WindowJob
{
    public required string Guid { get; init; }

    public required string State { get; init; }

    public required string Result { get; init; }

    public bool IsResultFromReports { get; init; }

    public long Tests { get; init; }

    public long Passed { get; init; }

    public long Skipped { get; init; }

    public long Failures { get; init; }

    public long? ExitCode { get; init; }

    public bool IsBroken { get; init; }

    /// <summary>
    /// A job whose reports could not be read has the result <c>exception</c>, but may not have failed.
    /// </summary>
    public bool HasFailed =>
        Result is JobResults.TestFailed or JobResults.Busted
            || (Result == JobResults.Exception && (!IsResultFromReports || IsBroken));

    /// <summary>Failed tests explain any bad result but this one, which says that the job itself was cut off.</summary>
    public bool HasDied => (Result == JobResults.Exception && !IsResultFromReports) || WasKilled(ExitCode);

    /// <summary>It may only be more files from a job beside it.</summary>
    public bool IsOnlyFiles => IsResultFromReports && Tests == 0 && ExitCode is null;

    public bool RanToItsEnd => Result is JobResults.Success or JobResults.TestFailed && !HasDied;

    /// <summary>Shells give 128 and a signal's number, timeout(1) gives 124, and Windows a negative status.</summary>
    public static bool WasKilled(long? exitCode) => exitCode is < 0 or 124 or (> 128 and <= 192) or > int.MaxValue;
}

internal sealed class EndedLog
{
    public required long Id { get; init; }

    public required long JobId { get; init; }

    public required string Name { get; init; }

    public required string ParseStatus { get; init; }

    public string? Error { get; init; }

    public string? Format { get; init; }

    public bool IsBroken { get; init; }

    public string? Signature { get; init; }

    public long SignatureKind { get; init; }

    public long? CauseLine { get; init; }

    public bool IsNotUnderstood { get; init; }

    public bool IsUnread => Format is null && ParseStatus is not (ParseStatuses.Parsed or ParseStatuses.Skipped);

    public bool IsReport => Format is not (null or LogFormats.Text);

    public bool IsBrokenReport => IsBroken && Format != LogFormats.Text;

    public bool SaysSomething =>
        Signature is not null && SignatureKind != (long)Analysis.Signatures.SignatureKind.Generic;
}

/// <summary>Reads how jobs ended, apart from their tests.</summary>
internal static class JobEndings
{
    /// <summary>A condition for <see cref="LoadAsync"/>.</summary>
    public static string IsNamed(Session session) => session.In("COALESCE(name, '')", "@names");

    /// <summary>A job whose results have expired is left out, as if it had not run. The condition may use <c>@names</c>.</summary>
    public static Task<List<EndedJob>> LoadAsync(
        Session session,
        object pushIds,
        string condition = "TRUE",
        IEnumerable<string>? names = null)
    {
        var sql = $"""
            SELECT {WindowJob.Columns},
                guid, state, result, is_result_from_reports, tests, passed, skipped, failures, is_broken, exit_code
            FROM jobs
            WHERE {session.In("push_id", "@pushIds")} AND results_expired_at IS NULL AND {condition}
            """;
        return session.QueryAsync<EndedJob>(sql, new { pushIds, names = session.List(names ?? []) });
    }

    public static async Task<ILookup<long, EndedLog>> LoadLogsAsync(Session session, IEnumerable<EndedJob> jobs)
    {
        var sql = $"""
            SELECT id, job_id, name, parse_status, error, format, is_broken, signature, signature_kind, cause_line,
                is_not_understood
            FROM logs
            WHERE {session.In("job_id", "@ids")}
            """;
        var logs = await session.QueryAsync<EndedLog>(sql, new { ids = session.List(jobs.Select(job => job.Id)) });
        return logs.OrderBy(log => log.Id).ToLookup(log => log.JobId);
    }

    /// <summary>Whether it takes the job's logs to tell if it has a cause.</summary>
    public static bool MayHaveCause(EndedJob job) => job.HasFailed && (job.Failures == 0 || job.IsBroken || job.HasDied);

    /// <summary>
    /// Null unless the job failed outside its tests. A text log ends badly whenever a test fails, so beside failed
    /// tests only a broken report counts, such as one in which a package did not compile.
    /// </summary>
    public static JobCause? CauseOf(EndedJob job, IEnumerable<EndedLog> logs)
    {
        var isAboutTests = job.Failures > 0 && !job.HasDied;
        var telling = logs.Where(log => !isAboutTests || log.IsBrokenReport).ToList();
        if (!job.HasFailed || (isAboutTests && telling.Count == 0))
        {
            return null;
        }

        var best = telling
            .OrderByDescending(log => log.IsBroken)
            .ThenByDescending(log => log.SaysSomething)
            .ThenByDescending(log => log.Signature is not null)
            .FirstOrDefault();
        var signature = best?.Signature is { } id
            ? Signature.Parse(id, best.SignatureKind)
            : SignatureMasking.Of(null, job.Result).Signature;
        return new JobCause(signature, best);
    }
}
