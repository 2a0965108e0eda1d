using System.Globalization;

namespace Logherd.Features.Triage;

/// <summary>A row of <c>known_issues</c>.</summary>
internal sealed record KnownIssue
{
    /// <summary>What the triage history calls a known issue.</summary>
    public const string Kind = "known_issue";

    /// <summary>
    /// The other way in which a commit may name the issue: by the id that ends its URL, or by the URL of its id. Where the
    /// project names its tracker, an id is that tracker's, and says nothing of another's bug with the same number.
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

    /// <summary>Joins <c>known_issues</c> and <c>fixes</c>.</summary>
    public const string HasFixSql =
        $"fixes.project_id = known_issues.project_id AND fixes.bug IN (known_issues.bug, {OtherNameSql}, {ShortNameSql})";

    private const string UrlSql =
        "CASE WHEN known_issues.bug LIKE '%://%' THEN known_issues.bug ELSE REPLACE(bug_url, '{bug}', known_issues.bug) END";

    private const string UrlPathSql = $"SUBSTR(LTRIM(REPLACE({UrlSql}, '://', ''), 'abcdefghijklmnopqrstuvwxyz0123456789.:-'), 2)";
    private const string BeforeLastIdSql = "RTRIM(known_issues.bug, '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_-')";
    private const string LastIdSql = $"SUBSTR(known_issues.bug, LENGTH({BeforeLastIdSql}) + 1)";

    /// <summary>0 until it is stored.</summary>
    public long Id { get; init; }

    /// <summary>The bug's id or URL.</summary>
    public required string Bug { get; init; }

    public required string Summary { get; init; }

    /// <summary>Empty while it is open.</summary>
    public string Resolution { get; init; } = "";

    /// <summary>Joined by commas.</summary>
    public string? Keywords { get; init; }

    public string? Os { get; init; }

    public string? CrashSignature { get; init; }

    public string? Test { get; init; }

    public string? Message { get; init; }

    public string? MessageRegex { get; init; }

    public long ChangedAt { get; init; }

    /// <summary>Null for a URL, or an id such as APP-12.</summary>
    public static long? NumberOf(string bug) =>
        long.TryParse(bug, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;

    public static Task<KnownIssue?> FindAsync(Session session, long projectId, long id) =>
        session.FindAsync<KnownIssue>(
            "SELECT * FROM known_issues WHERE project_id = @projectId AND id = @id", new { projectId, id });

    /// <summary>The issue as people see it, in answers and in the record of changes.</summary>
    public KnownIssueView ToView() => new(Id, Bug, Summary, Resolution, Test, Message, MessageRegex);
}

internal sealed record KnownIssueView(
    long Id, string Bug, string Summary, string Resolution, string? Test, string? Message, string? MessageRegex);
