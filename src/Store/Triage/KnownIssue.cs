using System.Globalization;

namespace Logherd.Store;

/// <summary>A row of <c>known_issues</c>.</summary>
internal sealed record KnownIssue
{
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
