using System.Data.Common;
using Logherd.Analysis.Bugs;
using Logherd.Features.Metrics;

namespace Logherd.Features.Triage;

/// <summary>
/// Finds what a known issue's rule matches. SQL narrows the rows by plain text, and the rule decides.
/// </summary>
internal static class RuleSearch
{
    /// <summary>The latest ones. The list's filters and total apply to these.</summary>
    private const int MaxMatches = 100_000;

    public static async Task<ListScope> FindFailuresAsync(HttpContext context, Session session)
    {
        var rule = await RequireRuleAsync(context, session);
        var ofTests = $"""
            failures.test_id IN (
                SELECT id FROM tests WHERE project_id = @projectId AND {session.Contains("name", "@test")})
            """;
        var sql = $"""
            SELECT failures.id, tests.name, failures.message
            FROM failures
            LEFT JOIN tests ON tests.id = failures.test_id
            WHERE {(rule.Test is null ? "failures.project_id = @projectId" : ofTests)}
                AND {session.Contains("COALESCE(failures.message, '')", "@message")}
            ORDER BY failures.job_id DESC
            """;
        var ids = await SearchAsync(context, session, sql, rule, row => rule.Matches(TextOf(row, 1), TextOf(row, 2)));
        return ScopeOf(context, session, "failures.id", ids);
    }

    public static async Task<ListScope> FindErrorsAsync(HttpContext context, Session session)
    {
        var rule = await RequireRuleAsync(context, session);
        var sql = $"""
            SELECT error_lines.id, error_lines.text
            FROM logs
            JOIN error_lines ON error_lines.log_id = logs.id
            WHERE logs.project_id = @projectId
                AND {session.Contains("error_lines.text", "@test")}
                AND {session.Contains("error_lines.text", "@message")}
            ORDER BY logs.id DESC
            """;
        var ids = await SearchAsync(context, session, sql, rule, row => rule.MatchesLine(row.GetString(1)));
        return ScopeOf(context, session, "error_lines.id", ids);
    }

    private static async Task<FailureRule> RequireRuleAsync(HttpContext context, Session session)
    {
        var (project, id) = (context.Project(), context.RouteId());
        var issue = await KnownIssue.FindAsync(session, project.Id, id)
            ?? throw ProblemException.NotFound($"The project '{project.Name}' has no known issue with the id {id}.");
        return issue.Rule();
    }

    private static async Task<List<long>> SearchAsync(
        HttpContext context, Session session, string sql, FailureRule rule, Func<DbDataReader, bool> matches)
    {
        List<long> ids = [];
        if (rule.IsEmpty)
        {
            return ids;
        }

        var parameters = new
        {
            projectId = context.Project().Id,
            test = TestPattern.LongestPart(rule.Test ?? ""),
            message = rule.Message ?? "",
        };
        await using var reader = await session.OpenReaderAsync(sql, parameters);
        while (ids.Count < MaxMatches && await reader.ReadAsync(context.RequestAborted))
        {
            if (matches(reader))
            {
                ids.Add(reader.GetInt64(0));
            }
        }

        return ids;
    }

    private static string? TextOf(DbDataReader row, int column) => row.IsDBNull(column) ? null : row.GetString(column);

    private static ListScope ScopeOf(HttpContext context, Session session, string idColumn, List<long> ids) =>
        new(context.Project().Id, session.In(idColumn, "@matches"), new { matches = session.List(ids) });
}
