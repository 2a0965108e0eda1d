using Logherd.Features.Jobs;

namespace Logherd.Features.Board;

/// <summary>As much of a job as its symbol on a board needs.</summary>
internal sealed class BoardJob
{
    public const string StatusSql = "CASE WHEN jobs.state = 'completed' THEN jobs.result ELSE jobs.state END";
    public const string FailedSql = "jobs.result IN ('testfailed', 'busted', 'exception')";

    /// <summary>Spelt as in the index <c>jobs_unclassified</c>, which serves it.</summary>
    public const string UnclassifiedSql = $"jobs.classification_id = 1 AND {FailedSql}";

    public const string Columns = $"""
        jobs.id, jobs.push_id, jobs.guid, COALESCE(jobs.name, '') AS name, jobs.symbol, jobs.group_name,
        jobs.group_symbol, jobs.platform, {Job.OptionsAndConfigSql} AS options, jobs.classification_id,
        {StatusSql} AS status
        """;

    public long Id { get; init; }

    public long PushId { get; init; }

    public required string Guid { get; init; }

    public required string Name { get; init; }

    public string? Symbol { get; init; }

    public string? GroupName { get; init; }

    public string? GroupSymbol { get; init; }

    public string? Platform { get; init; }

    public string? Options { get; init; }

    public long ClassificationId { get; init; }

    /// <summary>The result of a completed job, and the state of any other.</summary>
    public required string Status { get; init; }

    public bool HasFailed => IsFailure(Status);

    public bool IsClassified => ClassificationId != Classifications.NotClassified;

    public static bool IsFailure(string status) =>
        status is JobResults.TestFailed or JobResults.Busted or JobResults.Exception;
}
