using Logherd.Features.Jobs;

namespace Logherd.Features.Logs;

internal static class LogLists
{
    private const string JobAndPush = """
        JOIN jobs ON jobs.id = logs.job_id
        JOIN pushes ON pushes.id = jobs.push_id
        """;

    public static readonly ListDefinition Logs = new(
        "logs",
        $"logs {JobAndPush}",
        [
            ListField.Id("logs.id"),
            .. JobLists.ContextFields("logs.job_id"),
            new("name", "logs.name"),
            new("url", "logs.url"),
            new("hash", "logs.blob_hash"),
            new("parse_status", "logs.parse_status"),
            new("error", "logs.error"),
            new("attempts", "logs.attempts", FieldType.Integer),
            new("format", "logs.format"),
            new("parser_version", "logs.parser_version", FieldType.Integer),
            new("rules_version", "logs.rules_version", FieldType.Integer),
            new("lines", "logs.lines", FieldType.Integer),
            new("tests", "logs.tests", FieldType.Integer),
            new("subtests", "logs.subtests", FieldType.Integer),
            new("passed", "logs.passed", FieldType.Integer),
            new("failed", "logs.failed", FieldType.Integer),
            new("skipped", "logs.skipped", FieldType.Integer),
            new("broken", "logs.is_broken", FieldType.Boolean),
            new("duplicate", "logs.is_duplicate", FieldType.Boolean),
            new("warnings", "COALESCE(logs.warnings, '[]')", FieldType.Json),
            new("created_at", "logs.created_at", FieldType.Time),
            new("parsed_at", "logs.parsed_at", FieldType.Time),
            new("expired", "logs.expired_at IS NOT NULL", FieldType.Boolean),
        ],
        "logs.id DESC")
    {
        ProjectColumn = "logs.project_id",

        // A manifest passes through the same queue, and is shown here only while something is still wrong with it.
        Condition = "logs.kind <> 'manifest' OR logs.parse_status <> 'parsed'",
    };

    /// <summary>One log has its steps, header and details too, which would make the list heavy.</summary>
    public static readonly ListDefinition LogsWithSummary =
        Logs with { Fields = [.. Logs.Fields, new("summary", "logs.summary", FieldType.Json)] };

    public static readonly ListDefinition Errors = new(
        "errors",
        $"error_lines JOIN logs ON logs.id = error_lines.log_id {JobAndPush}",
        [
            new("line", "error_lines.line", FieldType.Integer),
            new("text", "error_lines.text"),
            new("level", "error_lines.level"),
            new("cause_rank", "error_lines.cause_rank", FieldType.Integer),
            new("explanation", "error_lines.explanation"),
            new("context", "error_lines.context", FieldType.Json),
            new("log_id", "logs.id", FieldType.Integer),
            new("log_name", "logs.name"),
            .. JobLists.ContextFields("logs.job_id"),
        ],
        "logs.id DESC, error_lines.id")
    {
        ProjectColumn = "logs.project_id",
        Condition = "NOT logs.is_duplicate",
    };
}
