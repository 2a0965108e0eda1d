using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;

namespace Logherd.Features.History;

/// <summary>A failure, as far as verdicts depend on it.</summary>
internal sealed class StoredFailure
{
    public const string Columns =
        "id, job_id, test_id, kind, subtest, signature, signature_kind, is_flaky, passed_on_retry";

    public required long Id { get; init; }

    public required long JobId { get; init; }

    public long? TestId { get; init; }

    public required string Kind { get; init; }

    public string? Subtest { get; init; }

    public required string Signature { get; init; }

    public long SignatureKind { get; init; }

    /// <summary>The beginning of its message. It is loaded only with the failures of some tests.</summary>
    public string? Message { get; init; }

    /// <summary>The runner forgave it.</summary>
    public bool IsFlaky { get; init; }

    public bool PassedOnRetry { get; init; }

    public bool Stands => !IsFlaky && !PassedOnRetry;

    public RunFailure ToRunFailure() =>
        new(Id, Analysis.Signatures.Signature.Parse(Signature, SignatureKind), Subtest) { Message = Message };

    /// <summary>
    /// Those of some tests, in file order. They may include some of pushes that ran between the window's.
    /// </summary>
    public static Task<List<StoredFailure>> OfTestsAsync(PushWindow window, IEnumerable<long> testIds) =>
        OfTestsAsync<StoredFailure>(
            window, testIds, $"{Columns}, substr(message, 1, {MessageValues.MaxChars}) AS message");

    /// <summary>The same rows, with other columns.</summary>
    public static Task<List<T>> OfTestsAsync<T>(PushWindow window, IEnumerable<long> testIds, string columns)
    {
        var sql = $"""
            SELECT {columns}
            FROM failures
            WHERE {window.Session.In("test_id", "@ids")} AND job_id BETWEEN @FirstJob AND @LastJob AND NOT is_duplicate
            ORDER BY id + 0
            """;
        var parameters = new { ids = window.Session.List(testIds), window.FirstJob, window.LastJob };
        return window.Session.QueryAsync<T>(sql, parameters);
    }

    /// <summary>Those of some jobs, in file order.</summary>
    public static Task<List<StoredFailure>> OfJobsAsync(
        PushWindow window, IEnumerable<long> jobIds, string condition = "TRUE")
    {
        var sql = $"""
            SELECT {Columns}
            FROM failures
            WHERE {window.Session.In("job_id", "@ids")} AND NOT is_duplicate AND {condition}
            ORDER BY id + 0
            """;
        return window.Session.QueryAsync<StoredFailure>(sql, new { ids = window.Session.List(jobIds) });
    }
}
