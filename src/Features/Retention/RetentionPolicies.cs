using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Retention;

internal static class RetentionEndpoints
{
    public static void MapRetentionRoutes(this IEndpointRouteBuilder routes)
    {
        var retention = routes.MapGroup(AccessRules.ProjectRoute + "/retention").RequireProject(Role.Admin).WithTags("Retention");
        retention.MapGet("", Get).Describe("What the project keeps, and what the last run removed");
        retention.MapPatch("", Change)
            .Describe("Change the rules that are given; null keeps for ever")
            .WithJsonBody<RetentionPolicy>();
        retention.MapPost("/preview", Preview)
            .Describe("A dry run: what would go now, with the changes in the body if there is one")
            .WithJsonBody<RetentionPolicy>();
        retention.MapPost("/run", Run).Describe("Have a worker apply the policy now");
    }

    public static Task<RetentionState> ChangeAsync(string project, JsonInput body, Database database, CancellationToken ct)
    {
        return database.WriteAsync(ChangeInSessionAsync, ct);

        async Task<RetentionState> ChangeInSessionAsync(Session session)
        {
            var projectId = (await Project.LockAsync(session, project)).Id;
            var present = (await StoredRetention.FindAsync(session, projectId)).Policy;

            // The same rules keep their schedule, or a pipeline that sends them often would put the run off for ever.
            if (present.ChangedBy(body) is var changed && changed != present)
            {
                await StoredRetention.SaveAsync(session, projectId, changed);
            }

            return await StoredRetention.FindAsync(session, projectId);
        }
    }

    public static async Task<RetentionReport> PreviewAsync(
        string project, JsonInput changes, Database database, RetentionRuns retention, CancellationToken ct)
    {
        var found = await database.ReadAsync(session => RequireAsync(session, project), ct);
        var policy = (await Get(project, database, ct)).Policy;
        return await retention.PreviewAsync(found, changes.IsMissing ? policy : policy.ChangedBy(changes), ct);
    }

    public static Task<Accepted<RetentionState>> Run(string project, Database database, CancellationToken ct)
    {
        return database.WriteAsync(MakeDueAsync, ct);

        async Task<Accepted<RetentionState>> MakeDueAsync(Session session)
        {
            var projectId = (await RequireAsync(session, project)).Id;
            return await StoredRetention.MakeDueAsync(session, projectId)
                ? TypedResults.Accepted((string?)null, await StoredRetention.FindAsync(session, projectId))
                : throw ProblemException.Conflict($"The project '{project}' keeps everything. Set a rule first.");
        }
    }

    public static Task<RetentionState> Get(string project, Database database, CancellationToken ct) =>
        database.ReadAsync(
            async session => await StoredRetention.FindAsync(session, (await RequireAsync(session, project)).Id), ct);

    private static async Task<RetentionState> Change(
        string project, HttpRequest request, Database database, CancellationToken ct) =>
        await ChangeAsync(project, await request.ReadJsonAsync(), database, ct);

    private static async Task<RetentionReport> Preview(
        string project, HttpRequest request, Database database, RetentionRuns retention, CancellationToken ct)
    {
        var changes = await request.ReadBytesAsync() is [_, ..] body ? JsonInput.Parse(body) : default;
        return await PreviewAsync(project, changes, database, retention, ct);
    }

    private static async Task<Project> RequireAsync(Session session, string name) =>
        await Project.FindAsync(session, name) ?? throw ProblemException.NotFound($"There is no project '{name}'.");
}
