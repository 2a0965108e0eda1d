using System.Text.Json.Serialization;
using Logherd.Features.Jobs;
using Logherd.Features.Pushes;

namespace Logherd.Features.Search;

internal enum MatchSource
{
    Failure,
    FlakyAttempt,
    Error,
}

/// <summary>A failure or an error line in a page of the index. One record lets one filter serve both.</summary>
internal sealed record SearchMatch(
    [Sql("CASE WHEN failures.is_flaky THEN 'flaky_attempt' ELSE 'failure' END")] MatchSource Source,
    [Sql("tests.name")] string? Test,
    [Sql("failures.subtest")] string? Subtest,
    [Sql("failures.message")] string? Text,
    [Sql("failures.line")] long? Line,
    [Sql("logs.id")] long LogId,
    [Sql("logs.name")] string LogName,
    [Revision("jobs.push_id")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    [JobGuid("logs.job_id")] string JobGuid,
    [Sql("jobs.name")] string? JobName,
    [Sql("jobs.platform")] string? Platform,
    [Sql(Job.TimeSql)] Timestamp Time,
    [Sql("search_pages.id")][property: JsonIgnore] long PageId,
    [Sql("failures.id")][property: JsonIgnore] long RowId)
{
    public const string Plural = "matches";

    public static readonly ListDefinition<SearchMatch> Failures =
        Define("failures", "is_failures", "LEFT JOIN tests ON tests.id = failures.test_id") with
        {
            Condition = "NOT failures.is_duplicate",
        };

    public static readonly ListDefinition<SearchMatch> Errors = Define("error_lines", "NOT is_failures") with
    {
        Condition = "NOT logs.is_duplicate",
        Overrides = new()
        {
            [nameof(Source)] = "CAST('error' AS TEXT)",
            [nameof(Test)] = "CAST(NULL AS TEXT)",
            [nameof(Subtest)] = "CAST(NULL AS TEXT)",
            [nameof(Text)] = "error_lines.text",
            [nameof(Line)] = "error_lines.line",
            [nameof(RowId)] = "error_lines.id",
        },
    };

    /// <summary>CROSS JOIN makes SQLite start from the few pages, whatever filters a user adds.</summary>
    private static ListDefinition<SearchMatch> Define(string table, string isItsPage, string moreJoins = "") => new(
        $"""
        search_pages
        CROSS JOIN logs
        JOIN {table} ON logs.id = search_pages.log_id AND {isItsPage}
            AND {table}.log_id = search_pages.log_id AND {table}.id BETWEEN first_id AND last_id
        JOIN jobs ON jobs.id = logs.job_id
        JOIN pushes ON pushes.id = jobs.push_id
        {moreJoins}
        """,
        $"search_pages.id DESC, {table}.id")
    {
        ProjectColumn = "logs.project_id",
    };
}
