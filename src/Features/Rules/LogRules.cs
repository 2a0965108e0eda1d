using System.Text.Json;
using System.Text.Json.Serialization;
using Logherd.Formats;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Ingest.Rules;

internal sealed record ProjectRules(long Version, JsonElement Rules);

internal static class RuleEndpoints
{
    private static readonly JsonSerializerOptions WithoutDefaults =
        new(Json.Options) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault };

    public static void MapRules(this IEndpointRouteBuilder routes)
    {
        var rules = routes.MapGroup(AccessRules.ProjectRoute + "/rules").WithTags("Logs");
        rules.MapGet("", Get).RequireProject(Role.Read).Describe("The project's own rules for text logs, in order");
        rules.MapPut("", Replace)
            .RequireProject(Role.Admin)
            .Describe("Replace all of the project's rules; logs that are already parsed stay as they are")
            .WithJsonBody<List<LogRule>>();
    }

    private static async Task<Ok<ProjectRules>> Get(HttpContext context, Database database, CancellationToken ct) =>
        Show(await database.ReadAsync(session => StoredRules.FindAsync(session, context.Project().Id), ct));

    private static async Task<Ok<ProjectRules>> Replace(
        string project,
        HttpRequest request,
        Database database,
        CancellationToken ct) =>
        Show(await ReplaceAsync(project, await request.ReadJsonAsync(), database, ct));

    public static Task<StoredRules> ReplaceAsync(
        string project, JsonInput body, Database database, CancellationToken ct)
    {
        var rules = RulesInput.Read(body);
        var json = JsonSerializer.Serialize(rules.Rules, WithoutDefaults);
        return database.WriteAsync(session => SaveAsync(session, project, json), ct);
    }

    /// <summary>The same rules keep their version, so a pipeline can send its file on every run.</summary>
    private static async Task<StoredRules> SaveAsync(Session session, string projectName, string json)
    {
        const string sql = """
            INSERT INTO project_rules (project_id, version, rules)
            VALUES (@Id, @Version, @Rules)
            ON CONFLICT (project_id) DO UPDATE SET version = excluded.version, rules = excluded.rules
            """;
        var project = await Project.LockAsync(session, projectName);
        var present = await StoredRules.FindAsync(session, project.Id);
        if (present.Rules == json)
        {
            return present;
        }

        var changed = new StoredRules(present.Version + 1, json);
        await session.ExecuteAsync(sql, new { project.Id, changed.Version, changed.Rules });
        return changed;
    }

    private static Ok<ProjectRules> Show(StoredRules stored) =>
        TypedResults.Ok(new ProjectRules(stored.Version, JsonElement.Parse(stored.Rules)));
}
