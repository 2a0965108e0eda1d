using Logherd.Access;
using Logherd.Store;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Ingest;

internal sealed record ProjectChange(bool? Private = null);

internal sealed record ProjectSettings(string Name, bool Private);

internal static class ProjectEndpoints
{
    public static void MapProjectWrites(this IEndpointRouteBuilder routes)
    {
        routes.MapMethods(AccessRules.ProjectRoute, [HttpMethods.Put, HttpMethods.Patch], Change)
            .RequireProject(Role.Admin)
            .WithTags("Projects")
            .Describe("Change the settings that are given; makes the project if it is new")
            .WithJsonBody<ProjectChange>();
    }

    private static async Task<Ok<ProjectSettings>> Change(
        string project,
        HttpRequest request,
        Database database,
        CancellationToken ct)
    {
        var body = await request.ReadJsonAsync();
        body.AllowOnly("private");
        var change = new ProjectChange(body["private"].Boolean());
        return TypedResults.Ok(await database.WriteAsync(session => ApplyAsync(session, project, change), ct));
    }

    private static async Task<ProjectSettings> ApplyAsync(Session session, string name, ProjectChange change)
    {
        var project = await Project.LockAsync(session, name);

        // The project was read before its lock was had, so what it says of privacy must not be written back.
        const string sql = """
            UPDATE projects SET is_private = COALESCE(@Private, is_private) WHERE id = @Id RETURNING is_private
            """;
        var isPrivate = await session.FindAsync<bool>(sql, new { project.Id, change.Private });
        return new ProjectSettings(name, isPrivate);
    }
}
