using System.Text.Json;
using System.Text.Json.Serialization;
using Logherd.Features.Jobs;
using Logherd.Features.Pushes;
using Logherd.Ingest.Results;

namespace Logherd.Features.Logs;

/// <summary>A log or a test report of a job, and how its parsing went.</summary>
internal record Log(
    long Id,
    [Revision("jobs.push_id")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    [JobGuid("logs.job_id")] string JobGuid,
    [Sql("jobs.name")] string? JobName,
    [Sql("jobs.platform")] string? Platform,
    string Name,
    string? Url,
    [Sql("logs.blob_hash")] string? Hash,
    string ParseStatus,
    string? Error,
    long Attempts,
    string? Format,
    long? ParserVersion,
    long RulesVersion,
    long? Lines,
    long? Tests,
    long? Subtests,
    long? Passed,
    long? Failed,
    long? Skipped,
    [Sql("logs.is_broken")] bool? Broken,
    [Sql("logs.is_duplicate")] bool Duplicate,
    [Sql("COALESCE(logs.warnings, '[]')")] IReadOnlyList<string> Warnings,
    Timestamp CreatedAt,
    Timestamp? ParsedAt,
    [Sql("logs.expired_at IS NOT NULL")] bool Expired);

/// <summary>One log has its steps, header and details too, which would make the list heavy.</summary>
internal sealed record LogWithSummary : Log
{
    public LogWithSummary(Log log)
        : base(log)
    {
    }

    [JsonPropertyOrder(1)]
    public LogSummary? Summary { get; init; }
}

/// <summary>A line that the parser pointed out. One that may be the cause has a rank, and 1 is the best.</summary>
internal sealed record LogError(
    long Line,
    string Text,
    string Level,
    long? CauseRank,
    string? Explanation,
    JsonElement? Context,
    [Sql("logs.id")] long LogId,
    [Sql("logs.name")] string LogName,
    [Revision("jobs.push_id")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    [JobGuid("logs.job_id")] string JobGuid,
    [Sql("jobs.name")] string? JobName,
    [Sql("jobs.platform")] string? Platform);
