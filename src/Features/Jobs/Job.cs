using System.Text.Json;
using Logherd.Features.Pushes;

namespace Logherd.Features.Jobs;

internal sealed record Job(
    long Id,
    [JobGuid("jobs.id")] string Guid,
    [Revision("jobs.push_id")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    string? Name,
    string State,
    string Result,
    string? Platform,
    string? Os,
    string? Architecture,
    string? Options,
    string? Symbol,
    string? GroupName,
    string? GroupSymbol,
    [Sql("COALESCE(jobs.tier, 1)")] long Tier,
    string? Machine,
    string? Product,
    string? Who,
    string? Reason,
    string? BuildSystem,
    long Tests,
    long Passed,
    long Failed,
    long Skipped,
    long Failures,
    [Sql("jobs.is_broken")] bool Broken,
    [Sql("jobs.results_expired_at IS NOT NULL")] bool ResultsExpired,
    [ClassificationName("jobs.classification_id")] string? Classification,
    long ClassificationId,
    [Sql(Job.CoalescedToSql)] string? CoalescedTo,
    string? RetryOf,
    Timestamp? SubmittedAt,
    Timestamp? StartedAt,
    Timestamp? EndedAt,
    Timestamp? LostAt,
    [Sql(Job.TimeSql)] Timestamp Time,
    Timestamp UpdatedAt,
    [Sql("COALESCE(jobs.properties, '{}')")] JsonElement Properties,
    string? Tested,
    [Sql(Job.ParentsSql)] string[]? Parents,
    string? Workflow,
    string? Run,
    long? Attempt,
    string? Config,
    [Sql(Job.ShardSql)] string? Shard,
    long? ExitCode)
{
    /// <summary>A leg of a matrix is set apart from the others just as build options set a job apart.</summary>
    public const string OptionsAndConfigSql = "COALESCE(jobs.options || ' ' || jobs.config, jobs.options, jobs.config)";

    public const string ShardSql = "jobs.shard_index || '/' || jobs.shard_count";

    private const string ParentsSql = """'["' || REPLACE(jobs.parents, ' ', '","') || '"]'""";

    /// <summary>When a job ended or, if nobody said, when we first heard of it.</summary>
    public const string TimeSql = "COALESCE(jobs.ended_at, jobs.created_at)";

    /// <summary>The guid of the job that made this one unnecessary.</summary>
    public const string CoalescedToSql = """
        (SELECT MIN(successor.guid)
        FROM coalescings
        JOIN jobs AS successor ON successor.id = coalescings.job_id
        WHERE coalescings.project_id = jobs.project_id AND coalescings.guid = jobs.guid)
        """;
}

/// <param name="Name">As the manifest gives it.</param>
/// <param name="Url">The address that the sender gave.</param>
/// <param name="Hash">Its SHA-512.</param>
/// <param name="Size">Null unless it is stored here.</param>
/// <param name="Expired">Retention has removed it.</param>
internal sealed record JobFile(
    string Name,
    string? Url,
    [Sql("job_files.blob_hash")] string? Hash,
    [Sql("blobs.size")] long? Size,
    [Sql("job_files.expired_at IS NOT NULL")] bool Expired);

/// <summary>The job's guid, in a list that joins <c>jobs</c>.</summary>
internal sealed class JobGuidAttribute(string jobIdColumn) : SqlAttribute("jobs.guid")
{
    public override FieldLookup Lookup => new(jobIdColumn, FindIdsAsync);

    private static Task<List<long>> FindIdsAsync(Session session, long projectId, IReadOnlyList<string> guids)
    {
        var sql = $"SELECT id FROM jobs WHERE project_id = @projectId AND {session.In("guid", "@guids")}";
        return session.QueryAsync<long>(sql, new { projectId, guids = session.List(guids) });
    }
}
