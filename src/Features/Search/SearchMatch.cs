using Logherd.Features.Jobs;

namespace Logherd.Features.Search;

/// <summary>The rows of search pages. Both lists have the same fields, so that one filter serves both.</summary>
internal static class SearchLists
{
    /// <summary>Where a row stands. These are read with it, and not shown.</summary>
    public const string PageField = "_page";
    public const string RowField = "_row";

    private const string NoText = "CAST(NULL AS TEXT)";

    public static readonly ListDefinition Failures = Define(
        "failures",
        "is_failures",
        [
            new("source", "CASE WHEN failures.is_flaky THEN 'flaky_attempt' ELSE 'failure' END"),
            new("test", "tests.name"),
            new("subtest", "failures.subtest"),
            new("text", "failures.message"),
        ],
        "LEFT JOIN tests ON tests.id = failures.test_id") with
    {
        Condition = "NOT failures.is_duplicate",
    };

    public static readonly ListDefinition Errors = Define(
        "error_lines",
        "NOT is_failures",
        [
            new("source", "CAST('error' AS TEXT)"),
            new("test", NoText),
            new("subtest", NoText),
            new("text", "error_lines.text"),
        ],
        moreJoins: "") with
    {
        Condition = "NOT logs.is_duplicate",
    };

    public static ListField[] PlaceFields(ListDefinition list) =>
    [
        new(PageField, "search_pages.id", FieldType.Integer),
        new(RowField, list == Failures ? "failures.id" : "error_lines.id", FieldType.Integer),
    ];

    /// <summary>CROSS JOIN makes SQLite start from the few pages, whatever filters a user adds.</summary>
    private static ListDefinition Define(string table, string isItsPage, ListField[] ownFields, string moreJoins) =>
        new(
        "matches",
        $"""
        search_pages
        CROSS JOIN logs
        JOIN {table} ON logs.id = search_pages.log_id AND {isItsPage}
            AND {table}.log_id = search_pages.log_id AND {table}.id BETWEEN first_id AND last_id
        JOIN jobs ON jobs.id = logs.job_id
        JOIN pushes ON pushes.id = jobs.push_id
        {moreJoins}
        """,
        [
            .. ownFields,
            new("line", $"{table}.line", FieldType.Integer),
            new("log_id", "logs.id", FieldType.Integer),
            new("log_name", "logs.name"),
            .. JobLists.ContextFields("logs.job_id"),
            new("time", JobLists.TimeSql, FieldType.Time),
        ],
        $"search_pages.id DESC, {table}.id")
        {
            ProjectColumn = "logs.project_id",
        };
}
