using Logherd.Http.Access;
using Logherd.Http.Tokens;

namespace Logherd.Http;

/// <summary>
/// A request in one of the dialects that ingestion reads by itself. Handlers take it with <c>[AsParameters]</c>.
/// </summary>
internal sealed record ProjectWrite(string Project, HttpContext Context, Database Database)
{
    public Caller Caller => Context.Caller();

    public Task<JsonInput> ReadJsonAsync() => Context.Request.ReadJsonAsync();

    /// <summary>Runs one transaction under the project's lock. A refusal inside it leaves nothing behind.</summary>
    public Task<T> WriteAsync<T>(Func<Session, Project, Task<T>> work) =>
        Database.WriteAsync(Project, work, Context.RequestAborted);
}

internal static class ProjectWriteGroups
{
    public static RouteGroupBuilder MapTreeherderWriteGroup(this IEndpointRouteBuilder routes) =>
        routes.MapGroup(AccessRules.TreeherderRoute)
            .RequireProject(Role.Write)
            .WithMetadata(new SignedByDefault())
            .WithTags("Treeherder");
}
