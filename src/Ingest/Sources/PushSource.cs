namespace Logherd.Ingest.Sources;

/// <summary>A row of <c>push_sources</c>. It is no record, so that printing it cannot show the secret.</summary>
internal sealed class PushSource
{
    public long ProjectId { get; init; }

    public required string Kind { get; init; }

    /// <summary>GitHub's key as it is, since checking a signature needs it; the hash of GitLab's token.</summary>
    public string? Secret { get; init; }

    /// <summary>A pushlog's URL, or the one repository whose webhooks count, as <c>owner/name</c>.</summary>
    public string? Repository { get; init; }

    /// <summary>The last push of a pushlog that has been stored. Null starts with the latest few.</summary>
    public long? LastPushId { get; init; }

    public long? PollSeconds { get; init; }

    public static Task<PushSource?> FindAsync(Session session, string project, string kind)
    {
        const string sql = """
            SELECT push_sources.*
            FROM push_sources
            JOIN projects ON projects.id = project_id
            WHERE projects.name = @project AND kind = @kind
            """;
        return session.FindAsync<PushSource>(sql, new { project, kind });
    }
}
