using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Ingest.Sources;

/// <summary>The answer to a delivery, which its sender shows in its own log.</summary>
/// <param name="Revision">That of the push that was stored.</param>
/// <param name="Ignored">Why there was none to store.</param>
internal sealed record HookReply(string? Revision, string? Ignored);

/// <summary>Takes the webhooks of code hosts. They prove themselves with the source's secret, not with a token.</summary>
internal static class HookEndpoints
{
    public static void MapHooks(this IEndpointRouteBuilder routes)
    {
        var hooks = routes.MapGroup($"{AccessRules.ProjectRoute}/hooks").LeaveAccessToHandler().WithTags("Pushes");
        hooks.MapPost("/github", PostGitHub).Describe("GitHub's push and pull_request webhooks").WithRawBody();
        hooks.MapPost("/gitlab", PostGitLab).Describe("GitLab's push and merge request webhooks").WithRawBody();
    }

    private static async Task<Ok<HookReply>> PostGitHub([AsParameters] ProjectWrite request, IngestWriters writers)
    {
        var http = request.Context.Request;
        var source = await FindAsync(request, PushSourceKinds.GitHub);
        var body = await http.ReadBytesAsync();
        return source is not null && GitHubHook.IsSigned(http.Headers, body, source.Secret!)
            ? await StoreAsync(request, writers, source, GitHubHook.Read(http.Headers, body))
            : throw Unproven(PushSourceKinds.GitHub, GitHubHook.SignatureHeader);
    }

    private static async Task<Ok<HookReply>> PostGitLab([AsParameters] ProjectWrite request, IngestWriters writers)
    {
        var source = await FindAsync(request, PushSourceKinds.GitLab);
        return source is not null && GitLabHook.HasToken(request.Context.Request.Headers, source.Secret!)
            ? await StoreAsync(request, writers, source, GitLabHook.Read(await request.ReadJsonAsync()))
            : throw Unproven(PushSourceKinds.GitLab, GitLabHook.TokenHeader);
    }

    private static Task<PushSource?> FindAsync(ProjectWrite request, string kind) => request.Database.ReadAsync(
        session => PushSource.FindAsync(session, request.Project, kind), request.Context.RequestAborted);

    /// <summary>One answer for all causes, so that a stranger cannot learn the names of private projects.</summary>
    private static ProblemException Unproven(string kind, string header) => new(
        StatusCodes.Status401Unauthorized,
        $"The header {header} is missing or does not fit the secret, or the project has no {kind} source.");

    private static Task<Ok<HookReply>> StoreAsync(
        ProjectWrite request, IngestWriters writers, PushSource source, HookEvent delivered)
    {
        const string sql = "UPDATE push_sources SET heard_at = @Now WHERE project_id = @ProjectId AND kind = @Kind";
        var taken = delivered.OnlyOf(source.Repository);
        return request.WriteAsync(async (session, project) =>
        {
            await session.ExecuteAsync(sql, new { session.Now, source.ProjectId, source.Kind });
            var push = taken.Push is null ? null : await writers.Pushes(session, project).SaveAsync(taken.Push);
            return TypedResults.Ok(new HookReply(push?.Revision, taken.Ignored));
        });
    }
}
