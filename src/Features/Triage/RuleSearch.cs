using System.Data.Common;
using Logherd.Analysis.Bugs;
using Logherd.Features.Logs;
using Logherd.Features.Results;

namespace Logherd.Features.Triage;

/// <summary>
/// Finds what a known issue's rule matches. SQL narrows the rows by plain text, and the rule decides.
/// </summary>
internal sealed class RuleSearch(Database database)
{
    /// <summary>The latest ones. The list's filters and total apply to these.</summary>
    private const int MaxMatches = 100_000;

    public Listing<Failure> Failures(Project project, long issueId) =>
        ResultQueries.FailureList.In(database, session => FindFailuresAsync(session, project, issueId));

    public Listing<LogError> Errors(Project project, long issueId) =>
        LogQueries.ErrorList.In(database, session => FindErrorsAsync(session, project, issueId));

    private static async Task<ListScope> FindFailuresAsync(Session session, Project project, long issueId)
    {
        var rule = (await KnownIssues.RequireAsync(session, project, issueId)).Rule();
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
        var ids = await SearchAsync(session, project, sql, rule, row => rule.Matches(TextOf(row, 1), TextOf(row, 2)));
        return ScopeOf(session, project, "failures.id", ids);
    }

    private static async Task<ListScope> FindErrorsAsync(Session session, Project project, long issueId)
    {
        var rule = (await KnownIssues.RequireAsync(session, project, issueId)).Rule();
        var sql = $"""
            SELECT error_lines.id, error_lines.text
            FROM logs
            JOIN error_lines ON error_lines.log_id = logs.id
            WHERE logs.project_id = @projectId
                AND {session.Contains("error_lines.text", "@test")}
                AND {session.Contains("error_lines.text", "@message")}
            ORDER BY logs.id DESC
            """;
        var ids = await SearchAsync(session, project, sql, rule, row => rule.MatchesLine(row.GetString(1)));
        return ScopeOf(session, project, "error_lines.id", ids);
    }

    private static async Task<List<long>> SearchAsync(
        Session session, Project project, string sql, FailureRule rule, Func<DbDataReader, bool> matches)
    {
        List<long> ids = [];
        if (rule.IsEmpty)
        {
            return ids;
        }

        var parameters = new
        {
            projectId = project.Id,
            test = TestPattern.LongestPart(rule.Test ?? ""),
            message = rule.Message ?? "",
        };
        await using var reader = await session.OpenReaderAsync(sql, parameters);
        while (ids.Count < MaxMatches && await reader.ReadAsync())
        {
            if (matches(reader))
            {
                ids.Add(reader.GetInt64(0));
            }
        }

        return ids;
    }

    private static string? TextOf(DbDataReader row, int column) => row.IsDBNull(column) ? null : row.GetString(column);

    private static ListScope ScopeOf(Session session, Project project, string idColumn, List<long> ids) =>
        new(project.Id, session.In(idColumn, "@matches"), new { matches = session.List(ids) });
}
