using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Triage;

internal sealed record QuarantineRequest(
    string Test, string Owner, string Reason, string EndsAt, string? Platform = null);

internal static class QuarantineEndpoints
{
    private const string Kind = "quarantine";
    private const int MaxTextLength = 2000;

    public static void MapQuarantineWrites(this IEndpointRouteBuilder routes)
    {
        var quarantines = routes.MapGroup($"{AccessRules.ProjectRoute}/quarantines")
            .RequireProject(Role.Write)
            .WithTags("Triage");
        quarantines.MapPost("", Add)
            .Describe("Quarantine a test, or change the quarantine that it is in")
            .WithJsonBody<QuarantineRequest>();
        quarantines.MapDelete("/{id:long}", Lift).Describe("End a quarantine now");
    }

    private static async Task<Results<Created<QuarantineView>, Ok<QuarantineView>>> Add(
        HttpContext context, Database database) =>
        await AddAsync(await context.Request.ReadJsonAsync(), context, database);

    public static async Task<Results<Created<QuarantineView>, Ok<QuarantineView>>> AddAsync(
        JsonInput body, HttpContext context, Database database)
    {
        var wanted = Read(body, database.Clock.GetUtcNow().ToUnixTimeMilliseconds());
        var (quarantine, isNew) = await TriageEdit.RunAsync(context, database, async edit =>
        {
            var active = await Quarantine.LoadActiveAsync(edit.Session, edit.ProjectId);
            var old = active.Find(other => other.Test == wanted.Test && other.Platform == wanted.Platform);
            var saved = wanted with { Id = old?.Id ?? await InsertAsync(edit, wanted) };
            if (old is not null)
            {
                await UpdateAsync(edit, saved);
            }

            await edit.RecordAsync(Kind, saved.Test, old?.ToView(), saved.ToView());
            return (saved.ToView(), old is null);
        });
        return isNew ? TypedResults.Created((string?)null, quarantine) : TypedResults.Ok(quarantine);
    }

    /// <summary>The row stays, to explain why the gate let earlier pushes through.</summary>
    public static async Task<Ok<QuarantineView>> Lift(long id, HttpContext context, Database database)
    {
        const string sql = "SELECT * FROM quarantines WHERE project_id = @ProjectId AND id = @id";
        return TypedResults.Ok(await TriageEdit.RunAsync(context, database, async edit =>
        {
            var old = await edit.Session.FindAsync<Quarantine>(sql, new { edit.ProjectId, id })
                ?? throw edit.NotFound(Kind, id);
            var ended = old with { EndsAt = Math.Min(old.EndsAt, edit.Session.Now) };
            await UpdateAsync(edit, ended);
            await edit.RecordAsync(Kind, old.Test, old.ToView(), ended.ToView());
            return ended.ToView();
        }));
    }

    private static Quarantine Read(JsonInput body, long now)
    {
        body.AllowOnly("test", "platform", "owner", "reason", "ends_at");
        var endsAt = body["ends_at"].Time() ?? throw body["ends_at"].Invalid("is required: a quarantine has to end");
        return new Quarantine
        {
            Test = KnownIssueInput.ReadTestPattern(body["test"]) ?? throw body["test"].Invalid("is required"),
            Platform = body["platform"].Text(MaxTextLength),
            Owner = body["owner"].RequiredText(MaxTextLength),
            Reason = body["reason"].RequiredText(MaxTextLength),
            EndsAt = endsAt > now ? endsAt : throw body["ends_at"].Invalid("must be in the future"),
        };
    }

    private static Task<long> InsertAsync(TriageEdit edit, Quarantine quarantine)
    {
        const string sql = """
            INSERT INTO quarantines (project_id, test, platform, owner, reason, ends_at, created_by, created_at)
            VALUES (@ProjectId, @Test, @Platform, @Owner, @Reason, @EndsAt, @Who, @Now)
            RETURNING id
            """;
        var parameters = new Dapper.DynamicParameters(quarantine);
        parameters.AddDynamicParams(new { edit.ProjectId, edit.Who, edit.Session.Now });
        return edit.Session.FindAsync<long>(sql, parameters);
    }

    private static Task<int> UpdateAsync(TriageEdit edit, Quarantine quarantine) => edit.Session.ExecuteAsync(
        "UPDATE quarantines SET owner = @Owner, reason = @Reason, ends_at = @EndsAt WHERE id = @Id", quarantine);
}
