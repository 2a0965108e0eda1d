using Logherd.Features.Logs;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Status;

internal static class AdminLists
{
    public static readonly ListDefinition Tokens = new(
        "tokens",
        "tokens",
        [
            new("id", "id"),
            new("name", "name"),
            new("project", "project"),
            new("role", "role"),
            new("signing", "signing_secret IS NOT NULL", FieldType.Boolean),
            new("created_at", "created_at", FieldType.Time),
            new("revoked_at", "revoked_at", FieldType.Time),
        ],
        "created_at, id");

    public static readonly ListDefinition DeadLetters = new(
        "dead_letters",
        "dead_letters",
        [
            new("id", "id", FieldType.Integer),
            new("source", "source"),
            new("exchange", "exchange"),
            new("routing_key", "routing_key"),
            new("cause", "cause"),
            new("size", "length(body)", FieldType.Integer),
            new("received_at", "received_at", FieldType.Time),
        ],
        "id DESC");

    /// <summary>The logs of all projects that failed or are blocked.</summary>
    public static readonly ListDefinition FailedLogs = LogLists.Logs with
    {
        From = $"{LogLists.Logs.From} JOIN projects ON projects.id = logs.project_id",
        Fields = [.. LogLists.Logs.Fields, new("project", "projects.name")],
        ProjectColumn = null,
        Condition = "logs.parse_status IN ('failed', 'blocked')",
    };

    public static void MapAdminLists(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/v1/backlog", Backlog.ReadAsync)
            .RequireServerAdmin()
            .WithTags("Service")
            .Describe("What waits or has gone wrong, by project, and why");
        routes.MapGet("/api/v1/status", ServiceStatus.ReadAsync)
            .AllowAnyone()
            .WithTags("Service")
            .Describe("How much work is waiting or has gone wrong");
        routes.MapList("/api/v1/tokens", Tokens, Administered)
            .RequireToken(Role.Admin)
            .WithTags("Tokens")
            .Describe("The tokens of the projects that you administer, without their secrets");

        var letters = routes.MapGroup("/api/v1/dead_letters").RequireServerAdmin().WithTags("Events");
        letters.MapList("", DeadLetters, (_, _) => Task.FromResult(new ListScope(ProjectId: 0)))
            .Describe("Messages that could not be understood, and why");
        letters.MapGet("/{id:long}/body", GetBody).Describe("A dead letter as it arrived");
    }

    /// <summary>The rows whose project the caller administers. The column holds the project's name.</summary>
    public static ListScope AdministeredBy(Caller caller, Session session, string column)
    {
        var parameters = new
        {
            seesAll = caller.Can(Role.Admin, project: null),
            own = session.List(caller.ProjectsWith(Role.Admin)),
        };
        return new ListScope(ProjectId: 0, $"@seesAll OR {session.In(column, "@own")}", parameters);
    }

    private static Task<ListScope> Administered(HttpContext context, Session session) =>
        Task.FromResult(AdministeredBy(context.Caller(), session, "project"));

    private static async Task<FileContentHttpResult> GetBody(long id, Database database, CancellationToken ct)
    {
        const string sql = "SELECT body FROM dead_letters WHERE id = @id";
        var body = await database.ReadAsync(session => session.FindAsync<byte[]>(sql, new { id }), ct)
            ?? throw ProblemException.NotFound($"There is no dead letter {id}.");
        return TypedResults.Bytes(body, "application/octet-stream");
    }
}
