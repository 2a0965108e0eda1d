using Logherd.Features.Health;
using Logherd.Features.Logs;
using Logherd.Features.Metrics;
using Logherd.Features.Results;

namespace Logherd.Features.Triage;

internal static class TriageLists
{
    /// <summary>A push with a base only proposes its revert.</summary>
    private const string RevertedInSql = $"""
        (SELECT MIN(reverting.revision)
        FROM reverts
        JOIN pushes AS reverting ON reverting.id = reverts.push_id
        WHERE {ContainedFixes.IsRevertSql} AND reverting.base IS NULL)
        """;

    public static readonly ListDefinition KnownIssues = new(
        "known_issues",
        "known_issues",
        [
            ListField.Id("id"),
            new("bug", "bug"),
            new("summary", "summary"),
            new("resolution", "resolution"),
            new("fixed_in", OfLatestFix("revision")),
            new("fixed_branch", OfLatestFix("branch")),
            new("fixed_at", OfLatestFix("pushed_at"), FieldType.Time),
            new("test", "test"),
            new("message", "message"),
            new("message_regex", "message_regex"),
            new("keywords", "keywords"),
            new("os", "os"),
            new("crash_signature", "crash_signature"),
            new("changed_at", "changed_at", FieldType.Time),
        ],
        "id DESC")
    {
        ProjectColumn = "project_id",
    };

    public static readonly ListDefinition Fixes = new(
        "fixes",
        $"""
        known_issues
        JOIN fixes ON {KnownIssue.HasFixSql}
        JOIN pushes ON pushes.id = fixes.push_id
        """,
        [
            new("revision", "pushes.revision"),
            new("branch", "pushes.branch"),
            ListField.PushedAt("pushes.pushed_at"),
            new("commit", "fixes.commit_id"),
            new("author", "fixes.author"),
            new("reverted_in", RevertedInSql),
            new("withdrawn", "fixes.is_withdrawn", FieldType.Boolean),
        ],
        "pushes.pushed_at DESC, pushes.id DESC, fixes.commit_id")
    {
        ProjectColumn = "known_issues.project_id",
    };

    public static readonly ListDefinition Quarantines = new(
        "quarantines",
        "quarantines",
        [
            ListField.Id("id"),
            new("test", "test"),
            new("platform", "platform"),
            new("owner", "owner"),
            new("reason", "reason"),
            new("ends_at", "ends_at", FieldType.Time),
            new("active", "ends_at > @Now", FieldType.Boolean),
            new("created_by", "created_by"),
            new("created_at", "created_at", FieldType.Time),
        ],
        "id DESC")
    {
        ProjectColumn = "project_id",
    };

    public static readonly ListDefinition Changes = new(
        "triage_changes",
        "triage_changes",
        [
            ListField.Id("id"),
            new("changed_at", "changed_at", FieldType.Time),
            new("who", "who"),
            new("action", "action"),
            new("kind", "kind"),
            new("subject", "subject"),
            new("before", "old_value", FieldType.Json),
            new("after", "new_value", FieldType.Json),
        ],
        "id DESC")
    {
        ProjectColumn = "project_id",
    };

    public static void MapTriageRoutes(this IEndpointRouteBuilder project)
    {
        var triage = project.MapGroup("").WithTags("Triage");
        triage.MapList("/known_issues", KnownIssues).Describe("Known issues, latest first");
        triage.MapItem("/known_issues/{id:long}", KnownIssues, MetricLists.WithId("id")).Describe("One known issue");
        triage.MapList("/known_issues/{id:long}/failures", FailureLists.Failures, RuleSearch.FindFailuresAsync)
            .Describe("The failures that a known issue's rule matches");
        triage.MapList("/known_issues/{id:long}/errors", LogLists.Errors, RuleSearch.FindErrorsAsync)
            .Describe("The error lines that a known issue's rule matches");
        triage.MapList("/known_issues/{id:long}/fixes", Fixes, MetricLists.WithId("known_issues.id"))
            .Describe("The commits that say they fix a known issue, latest push first");
        triage.MapList("/quarantines", Quarantines, AtPresent).Describe("Quarantines, those that have ended included");
        triage.MapList("/triage_changes", Changes).Describe("Who changed what, latest first");
        triage.MapGet("/jobs/{guid}/suggestions", JobSuggestions.GetAsync)
            .Describe("Known issues and earlier classifications that fit a job's failures");
    }

    private static string OfLatestFix(string pushColumn) => $"""
        (SELECT pushes.{pushColumn}
        FROM fixes
        JOIN pushes ON pushes.id = fixes.push_id
        WHERE {KnownIssue.HasFixSql} AND NOT is_withdrawn AND {RevertedInSql} IS NULL
        ORDER BY pushes.pushed_at DESC, pushes.id DESC
        LIMIT 1)
        """;

    private static Task<ListScope> AtPresent(HttpContext context, Session session) =>
        Task.FromResult(new ListScope(context.Project().Id, Parameters: new { session.Now }));
}
