namespace Logherd.Features.Triage;

/// <summary>A commit that says it fixes a known issue.</summary>
internal sealed record Fix(
    [Sql("pushes.revision")] string? Revision,
    [Sql("pushes.branch")] string? Branch,
    [Sql("pushes.pushed_at")] Timestamp PushedAt,
    [Sql("fixes.commit_id")] string Commit,
    [Sql("fixes.author")] string? Author,
    [Sql(Fix.RevertedInSql)] string? RevertedIn,
    [Sql("fixes.is_withdrawn")] bool Withdrawn)
{
    /// <summary>Joins <c>known_issues</c> and <c>fixes</c>.</summary>
    public const string OfIssueSql = $"""
        fixes.project_id = known_issues.project_id AND fixes.bug IN (known_issues.bug, {OtherNameSql}, {ShortNameSql})
        """;

    /// <summary>Joins <c>fixes</c> and <c>reverts</c>.</summary>
    public const string IsRevertSql =
        "reverts.project_id = fixes.project_id AND reverts.short_id = SUBSTR(fixes.commit_id, 1, 12)";

    /// <summary>A push with a base only proposes its revert.</summary>
    public const string RevertedInSql = $"""
        (SELECT MIN(reverting.revision)
        FROM reverts
        JOIN pushes AS reverting ON reverting.id = reverts.push_id
        WHERE {IsRevertSql} AND reverting.base IS NULL)
        """;

    /// <summary>
    /// The other way in which a commit may name an issue: by the id that ends its URL, or by the URL of its id. Where
    /// the project names its tracker, an id is that tracker's, and says nothing of another's bug with the same number.
    /// </summary>
    public const string OtherNameSql = $$"""
        (SELECT CASE
            WHEN known_issues.bug NOT LIKE '%://%' THEN REPLACE(bug_url, '{bug}', known_issues.bug)
            WHEN REPLACE(bug_url, '{bug}', {{LastIdSql}}) = known_issues.bug THEN {{LastIdSql}}
            WHEN bug_url IS NULL AND ({{BeforeLastIdSql}} LIKE '%/' OR {{BeforeLastIdSql}} LIKE '%=') THEN {{LastIdSql}}
            END
        FROM projects
        WHERE projects.id = known_issues.project_id)
        """;

    /// <summary>How code hosts shorten the URL of an issue: <c>team/app#12</c>. Null for any other URL.</summary>
    public const string ShortNameSql = $"""
        (SELECT REPLACE(REPLACE({UrlPathSql}, '/-/issues/', '#'), '/issues/', '#')
        FROM projects
        WHERE projects.id = known_issues.project_id AND {UrlPathSql} LIKE '%/issues/%')
        """;

    private const string UrlSql = """
        CASE WHEN known_issues.bug LIKE '%://%' THEN known_issues.bug
        ELSE REPLACE(bug_url, '{bug}', known_issues.bug) END
        """;

    private const string UrlPathSql =
        $"SUBSTR(LTRIM(REPLACE({UrlSql}, '://', ''), 'abcdefghijklmnopqrstuvwxyz0123456789.:-'), 2)";

    private const string BeforeLastIdSql = "RTRIM(known_issues.bug, '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_-')";
    private const string LastIdSql = $"SUBSTR(known_issues.bug, LENGTH({BeforeLastIdSql}) + 1)";
}
