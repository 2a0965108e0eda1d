using Logherd.Features.Jobs;
using Logherd.Features.Pushes;

namespace Logherd.Features.Results;

internal static class FailureLists
{
    public static readonly ListDefinition Failures = new(
        "failures",
        """
        failures
        JOIN jobs ON jobs.id = failures.job_id
        JOIN pushes ON pushes.id = jobs.push_id
        LEFT JOIN tests ON tests.id = failures.test_id
        """,
        [
            ListField.Id("failures.id"),
            new("kind", "failures.kind"),
            TestLists.NameField("test", "failures.test_id"),
            TestLists.SubsuiteField,
            new("subtest", "failures.subtest"),
            new("status", "failures.status"),
            new("expected", "failures.expected"),
            new("message", "failures.message"),
            new("signature", "failures.signature"),
            new("stack", "failures.stack"),
            new("passed_on_retry", "failures.passed_on_retry", FieldType.Boolean),
            new("attachments", "COALESCE(failures.attachments, '[]')", FieldType.Json),
            .. JobLists.ContextFields("failures.job_id"),
            new("log_id", "failures.log_id", FieldType.Integer),
            new("line", "failures.line", FieldType.Integer),
            new("time", JobLists.TimeSql, FieldType.Time),
            ListField.PushedAt("pushes.pushed_at"),
        ],
        "failures.job_id DESC, failures.id")
    {
        ProjectColumn = "failures.project_id",
        Condition = "NOT failures.is_flaky AND NOT failures.is_duplicate",
    };
}
