using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Projects;

internal sealed record ProjectChange(bool? Private = null, string? RevisionUrl = null, string? BugUrl = null);

internal sealed record ProjectSettings(string Name, bool Private, string? RevisionUrl, string? BugUrl);

internal static class ProjectEndpoints
{
    private const int MaxTemplateLength = 1000;

    public static void MapProjectWrites(this IEndpointRouteBuilder routes)
    {
        routes.MapMethods(AccessRules.ProjectRoute, [HttpMethods.Put, HttpMethods.Patch], Change)
            .RequireProject(Role.Admin)
            .WithTags("Projects")
            .Describe("Change the settings that are given; makes the project if it is new")
            .WithJsonBody<ProjectChange>();
    }

    /// <summary>Fields that the body leaves out keep their values, and null clears a template.</summary>
    public static Task<ProjectSettings> ChangeAsync(
        string name, JsonInput body, Database database, CancellationToken ct)
    {
        const string sql = """
            UPDATE projects
            SET is_private = @Private, revision_url = @RevisionUrl, bug_url = @BugUrl
            WHERE name = @Name
            """;
        body.AllowOnly("private", "revision_url", "bug_url");
        return database.WriteAsync(ApplyAsync, ct);

        async Task<ProjectSettings> ApplyAsync(Session session)
        {
            // What the lock returns was read before the lock was held.
            await Project.LockAsync(session, name);
            var old = (await Project.FindAsync(session, name))!;
            var settings = new ProjectSettings(
                name,
                body["private"].Boolean() ?? old.IsPrivate,
                body.Has("revision_url") ? ReadTemplate(body["revision_url"], "{revision}") : old.RevisionUrl,
                body.Has("bug_url") ? ReadTemplate(body["bug_url"], "{bug}") : old.BugUrl);
            await session.ExecuteAsync(sql, settings);
            return settings;
        }
    }

    private static async Task<Ok<ProjectSettings>> Change(
        string project, HttpRequest request, Database database, CancellationToken ct) =>
        TypedResults.Ok(await ChangeAsync(project, await request.ReadJsonAsync(), database, ct));

    private static string? ReadTemplate(JsonInput field, string blank)
    {
        if (field.Text(MaxTemplateLength)?.Trim() is not { Length: > 0 } template)
        {
            return null;
        }

        var isUrl = Uri.TryCreate(template, UriKind.Absolute, out var url) && url.Scheme is "http" or "https";
        return isUrl && template.Contains(blank, StringComparison.Ordinal)
            ? template
            : throw field.Invalid($"must be an http or https URL with {blank} in its path or query");
    }
}
