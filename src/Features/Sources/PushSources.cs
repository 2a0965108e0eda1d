using Logherd.Ingest.Sources;

namespace Logherd.Features.Sources;

/// <summary>The secret is no field, so it cannot be filtered on either.</summary>
internal sealed record PushSourceStatus(
    string Kind, string? Repository, long? PollSeconds, long? LastPushId, Timestamp? HeardAt, string? Error);

/// <summary>A source as it was set. <c>HookUrl</c> is what to give GitHub or GitLab.</summary>
internal sealed record PushSourceSettings(
    string Kind, string? Repository, long? PollSeconds, long? LastPushId, string? HookUrl);

/// <summary>Turns a project's sources of pushes on and off.</summary>
internal sealed class PushSources(Database database)
{
    private static readonly ListDefinition<PushSourceStatus> SourceList = new(
        "push_sources JOIN projects ON projects.id = push_sources.project_id", "kind");

    public Listing<PushSourceStatus> List(string project) =>
        SourceList.In(database, new ListScope(ProjectId: 0, "projects.name = @project", new { project }));

    public Task<PushSourceSettings> SetAsync(
        string project, string kind, NewPushSource wanted, string serverUrl, CancellationToken ct)
    {
        const string sql = """
            INSERT INTO push_sources (project_id, kind, secret, repository, last_push_id, poll_seconds, due_at)
            VALUES (@Id, @kind, @Secret, @Repository, @LastPushId, @PollSeconds, 0)
            ON CONFLICT (project_id, kind) DO UPDATE
            SET secret = excluded.secret, repository = excluded.repository, last_push_id = excluded.last_push_id,
                poll_seconds = excluded.poll_seconds, due_at = 0, lease = NULL, error = NULL
            """;
        CheckKind(kind);
        return database.WriteAsync(project, SaveAsync, ct);

        async Task<PushSourceSettings> SaveAsync(Session session, Project locked)
        {
            var isPolled = kind == PushSourceKinds.Pushlog;
            var source = isPolled
                ? wanted.ToPushlog(await PushSource.FindAsync(session, project, kind))
                : wanted.ToWebhook(kind);
            await session.ExecuteAsync(
                sql, new { locked.Id, kind, source.Secret, source.Repository, source.LastPushId, source.PollSeconds });
            var hookUrl = isPolled ? null : $"{serverUrl}/api/v1/projects/{project}/hooks/{kind}";
            return new PushSourceSettings(kind, source.Repository, source.PollSeconds, source.LastPushId, hookUrl);
        }
    }

    public Task RemoveAsync(string project, string kind, CancellationToken ct)
    {
        const string sql = "DELETE FROM push_sources WHERE project_id = @Id AND kind = @kind";
        CheckKind(kind);
        return database.WriteAsync(project, DeleteAsync, ct);

        async Task<bool> DeleteAsync(Session session, Project locked) =>
            await session.ExecuteAsync(sql, new { locked.Id, kind }) > 0
                ? true
                : throw locked.NotFound($"{kind} source");
    }

    private static void CheckKind(string kind)
    {
        if (!PushSourceKinds.All.Contains(kind))
        {
            throw new InvalidFieldException("kind", $"must be one of {string.Join(", ", PushSourceKinds.All)}");
        }
    }
}
