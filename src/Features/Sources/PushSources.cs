using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Ingest.Sources;

/// <summary>A webhook takes the first two fields, and a pushlog the last three.</summary>
internal sealed record PushSourceRequest(
    string? Secret = null, string? Repository = null, long? PollSeconds = null, long? LastPushId = null);

/// <summary>A source as it was set. <c>HookUrl</c> is what to give GitHub or GitLab.</summary>
internal sealed record PushSourceSettings(string Kind, string? Repository, long? PollSeconds, long? LastPushId, string? HookUrl);

/// <summary>Turns a project's sources of pushes on and off.</summary>
internal static class PushSourceEndpoints
{
    private const int MaxTextLength = 1000;
    private const int DefaultPollSeconds = 60;
    private const int MaxPollSeconds = 24 * 60 * 60;

    public static void MapPushSourceWrites(this IEndpointRouteBuilder routes)
    {
        var source = routes.MapGroup($"{AccessRules.ProjectRoute}/push_sources/{{kind}}")
            .RequireProject(Role.Admin)
            .WithTags("Pushes");
        source.MapPut("", Put)
            .Describe("Set a source of pushes: github, gitlab or pushlog")
            .WithJsonBody<PushSourceRequest>();
        source.MapDelete("", Remove).Describe("Turn a source of pushes off");
    }

    private static async Task<Ok<PushSourceSettings>> Put(string kind, [AsParameters] ProjectWrite request, PublicAddress address)
    {
        const string sql = """
            INSERT INTO push_sources (project_id, kind, secret, repository, last_push_id, poll_seconds, due_at)
            VALUES (@Id, @Kind, @Secret, @Repository, @LastPushId, @PollSeconds, 0)
            ON CONFLICT (project_id, kind) DO UPDATE
            SET secret = excluded.secret, repository = excluded.repository, last_push_id = excluded.last_push_id,
                poll_seconds = excluded.poll_seconds, due_at = 0, lease = NULL, error = NULL
            """;
        CheckKind(kind);
        var body = await request.ReadJsonAsync();
        var isPolled = kind == PushSourceKinds.Pushlog;
        var saved = await request.WriteAsync(async (session, project) =>
        {
            var old = await PushSource.FindAsync(session, project.Name, kind);
            var source = isPolled ? ReadPushlog(body, old) : ReadWebhook(body, kind);
            await session.ExecuteAsync(
                sql, new { project.Id, source.Kind, source.Secret, source.Repository, source.LastPushId, source.PollSeconds });
            return source;
        });
        var hookUrl = isPolled ? null : $"{address.For(request.Context.Request)}/api/v1/projects/{request.Project}/hooks/{kind}";
        return TypedResults.Ok(new PushSourceSettings(kind, saved.Repository, saved.PollSeconds, saved.LastPushId, hookUrl));
    }

    private static async Task<NoContent> Remove(string kind, [AsParameters] ProjectWrite request)
    {
        const string sql = "DELETE FROM push_sources WHERE project_id = @Id AND kind = @kind";
        CheckKind(kind);
        return await request.WriteAsync(async (session, project) => await session.ExecuteAsync(sql, new { project.Id, kind }) > 0
            ? TypedResults.NoContent()
            : throw ProblemException.NotFound($"The project '{project.Name}' has no {kind} source."));
    }

    private static void CheckKind(string kind)
    {
        if (!PushSourceKinds.All.Contains(kind))
        {
            throw new InvalidFieldException("kind", $"must be one of {string.Join(", ", PushSourceKinds.All)}");
        }
    }

    private static PushSource ReadWebhook(JsonInput body, string kind)
    {
        body.AllowOnly("secret", "repository");
        var secret = body["secret"].RequiredText(MaxTextLength).Trim();
        var repository = body["repository"].Text(MaxTextLength)?.Trim().Trim('/');
        if (repository is not null && (!repository.Contains('/') || repository.Contains(':')))
        {
            throw body["repository"].Invalid("must be a path such as team/shop, without a host");
        }

        return new PushSource
        {
            Kind = kind,
            Secret = kind == PushSourceKinds.GitLab ? GitLabHook.HashOf(secret) : secret,
            Repository = repository,
        };
    }

    /// <summary>The place in a pushlog is kept for as long as its address stays the same.</summary>
    private static PushSource ReadPushlog(JsonInput body, PushSource? old)
    {
        body.AllowOnly("repository", "poll_seconds", "last_push_id");
        var address = body["repository"].RequiredText(MaxTextLength).Trim();
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            throw body["repository"].Invalid("must be the repository's http or https URL, with no password or query");
        }

        var repository = url.AbsoluteUri.TrimEnd('/');
        var seconds = body["poll_seconds"].Integer() ?? DefaultPollSeconds;
        var lastPushId = body["last_push_id"].Integer() ?? (old?.Repository == repository ? old.LastPushId : null);
        return new PushSource
        {
            Kind = PushSourceKinds.Pushlog,
            Repository = repository,
            PollSeconds = seconds is >= 1 and <= MaxPollSeconds
                ? seconds
                : throw body["poll_seconds"].Invalid($"must be from 1 to {MaxPollSeconds}"),
            LastPushId = lastPushId is not (< 0 or > int.MaxValue)
                ? lastPushId
                : throw body["last_push_id"].Invalid($"must be from 0 to {int.MaxValue}"),
        };
    }
}
