using Logherd.Features.Projects;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Triage;

/// <summary>Treeherder's bug search. It names no project, so it covers those that the caller may read.</summary>
internal static class BugCache
{
    public static void MapBugCache(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/bugscache", Search)
            .AllowAnyone()
            .WithTags("Treeherder")
            .Describe("The known issues whose summary holds a term, in the projects that you may read")
            .WithParameter("search", "The term.", isRequired: true);
    }

    private static async Task<Ok<SuggestedBugs>> Search(HttpContext context, Database database, CancellationToken ct)
    {
        var term = context.Request.Query.RequiredText("search");
        var finder = await database.ReadAsync(session => LoadAsync(session, context.Caller()), ct);
        return TypedResults.Ok(finder.Search(term));
    }

    private static async Task<BugFinder> LoadAsync(Session session, Caller caller)
    {
        var readable = ProjectLists.ReadableBy(caller, session);
        var sql = $"""
            SELECT known_issues.*
            FROM known_issues
            JOIN projects ON projects.id = known_issues.project_id
            WHERE {readable.Condition}
            ORDER BY known_issues.changed_at DESC, known_issues.id
            """;
        return new BugFinder(await session.QueryAsync<KnownIssue>(sql, readable.Parameters), session.Now);
    }
}
