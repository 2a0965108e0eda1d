using Logherd.Features.Jobs;
using Logherd.Features.Pushes;

namespace Logherd.Features.Results;

/// <summary>A failure of a test or one of its subtests, or a crash or a leak outside any test.</summary>
internal sealed record Failure(
    long Id,
    string Kind,
    [TestName("failures.test_id")] string? Test,
    [Sql(CatalogTest.SubsuiteSql)] string? Subsuite,
    string? Subtest,
    string? Status,
    string? Expected,
    string? Message,
    string? Signature,
    string? Stack,
    bool PassedOnRetry,
    [Sql("COALESCE(failures.attachments, '[]')")] IReadOnlyList<string> Attachments,
    [Revision("jobs.push_id")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    [JobGuid("failures.job_id")] string JobGuid,
    [Sql("jobs.name")] string? JobName,
    [Sql("jobs.platform")] string? Platform,
    long LogId,
    long? Line,
    [Sql(Job.TimeSql)] Timestamp Time,
    [Sql("pushes.pushed_at")] Timestamp PushedAt);
