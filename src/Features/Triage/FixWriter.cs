using Logherd.Analysis.Bugs;
using Logherd.Ingest.Pushes;

namespace Logherd.Features.Triage;

/// <summary>
/// Keeps what commits say they fix, beside the known issues and not in them. So it does not matter whether the issue
/// or its fix comes first. The caller holds the project's lock.
/// </summary>
internal sealed class FixWriter(Session session, long projectId)
{
    public async Task AddAsync(long pushId, IReadOnlyList<CommitSubmission> commits)
    {
        await AddRevertsAsync(pushId, [.. commits.SelectMany(commit => BugMentions.RevertedBy(commit.Message))]);
        var claims = commits
            .SelectMany(commit => BugMentions.FixedBy(commit.Message)
                .Select(bug => (Bug: bug, CommitId: Revisions.Normalize(commit.Revision), commit.Author)))
            .ToList();
        if (claims.Count == 0)
        {
            return;
        }

        // A merge brings a commit again, in another push.
        var bugs = claims.ConvertAll(claim => claim.Bug);
        var withdrawn = await LoadWithdrawnAsync(bugs);
        var rows = RowBatch.Of("fixes", claims.FindAll(claim => !withdrawn.Contains((claim.Bug, claim.CommitId))))
            .Integer("project_id", _ => projectId)
            .Text("bug", claim => claim.Bug)
            .Integer("push_id", _ => pushId)
            .Text("commit_id", claim => claim.CommitId)
            .Text("author", claim => claim.Author);
        await session.InsertAsync(rows, "ON CONFLICT DO NOTHING");
        await RecordAsync(await FindIssuesAsync(bugs));
    }

    /// <summary>Puts each fix of these known issues in the triage history, once.</summary>
    public async Task RecordAsync(IEnumerable<string> bugs)
    {
        var ofIssues = $"known_issues.project_id = @projectId AND {session.In("known_issues.bug", "@bugs")}";
        var sql = $"""
            SELECT known_issues.bug, pushes.revision, commit_id, COALESCE(fixes.author, pushes.author, 'a commit')
            FROM known_issues
            JOIN fixes ON {Fix.OfIssueSql}
            JOIN pushes ON pushes.id = fixes.push_id
            WHERE {ofIssues} AND NOT is_recorded
            ORDER BY pushed_at, push_id, known_issues.bug, commit_id
            """;
        var parameters = new { projectId, bugs = session.List(bugs) };
        var fixes = await session.QueryAsync<(string Bug, string Revision, string Commit, string Who)>(sql, parameters);
        var changes = fixes.Select(fix => (
            new NewTriageChange(KnownIssues.Kind, fix.Bug, null, new { fix.Revision, fix.Commit }) { Action = "fixed" },
            fix.Who));
        await TriageHistory.AddAsync(session, projectId, changes, tokenId: null);
        await session.ExecuteAsync(
            $"UPDATE fixes SET is_recorded = TRUE WHERE {NamesAny(ofIssues)} AND NOT is_recorded", parameters);
    }

    /// <returns>The commits that no longer count as fixes of the bug.</returns>
    public async Task<List<string>> WithdrawAsync(string bug)
    {
        var sql = $"""
            UPDATE fixes
            SET is_withdrawn = TRUE
            WHERE {NamesAny("project_id = @projectId AND bug = @bug")} AND NOT is_withdrawn
            RETURNING commit_id
            """;
        var commits = await session.QueryAsync<string>(sql, new { projectId, bug });
        return [.. commits.Distinct().Order(StringComparer.Ordinal)];
    }

    /// <summary>Whether a fix is of one of the known issues that meet a condition.</summary>
    private static string NamesAny(string ofIssues) => $"""
        fixes.project_id = @projectId AND fixes.bug IN (
            SELECT bug FROM known_issues WHERE {ofIssues}
            UNION ALL
            SELECT {Fix.OtherNameSql} FROM known_issues WHERE {ofIssues}
            UNION ALL
            SELECT {Fix.ShortNameSql} FROM known_issues WHERE {ofIssues})
        """;

    /// <returns>The bugs of the known issues that have any of these names.</returns>
    private Task<List<string>> FindIssuesAsync(List<string> names)
    {
        string[] spellings = ["bug", Fix.OtherNameSql, Fix.ShortNameSql];
        var isNamed = string.Join(" OR ", spellings.Select(name => session.In(name, "@names")));
        var sql = $"""
            SELECT bug
            FROM known_issues
            WHERE project_id = @projectId AND ({isNamed})
            """;
        return session.QueryAsync<string>(sql, new { projectId, names = session.List(names) });
    }

    private async Task AddRevertsAsync(long pushId, List<string> shortIds)
    {
        if (shortIds.Count > 0)
        {
            var rows = RowBatch.Of("reverts", shortIds)
                .Integer("push_id", _ => pushId)
                .Integer("project_id", _ => projectId)
                .Text("short_id", id => id);
            await session.InsertAsync(rows, "ON CONFLICT DO NOTHING");
        }
    }

    private async Task<HashSet<(string Bug, string CommitId)>> LoadWithdrawnAsync(List<string> bugs)
    {
        var sql = $"""
            SELECT bug, commit_id
            FROM fixes
            WHERE project_id = @projectId AND {session.In("bug", "@bugs")} AND is_withdrawn
            """;
        return [.. await session.QueryAsync<(string, string)>(sql, new { projectId, bugs = session.List(bugs) })];
    }
}
