using Logherd.Features.Jobs;
using Logherd.Features.Pushes;

namespace Logherd.Features.Artifacts;

internal static class ArtifactLists
{
    public static readonly ListDefinition Artifacts = new(
        "artifacts",
        """
        artifacts
        LEFT JOIN jobs ON jobs.id = artifacts.job_id
        LEFT JOIN pushes ON pushes.id = COALESCE(artifacts.push_id, jobs.push_id)
        """,
        [
            ListField.Id("artifacts.id"),
            PushLists.RevisionField("pushes.id"),
            new("job_guid", "COALESCE(jobs.guid, artifacts.awaited_guid)"),
            new("job_name", "jobs.name"),
            new("name", "artifacts.name"),
            new("type", "artifacts.type"),
            new("generated", "artifacts.content IS NULL", FieldType.Boolean),
            new("waiting", "artifacts.awaited_guid IS NOT NULL", FieldType.Boolean),
            new("created_at", "artifacts.created_at", FieldType.Time),
            new("blob", "artifacts.content", FieldType.Json),
        ],
        "artifacts.id DESC")
    {
        ProjectColumn = "artifacts.project_id",
    };

    public static void MapArtifactsRoutes(this IEndpointRouteBuilder project)
    {
        var artifacts = project.MapGroup("").WithTags("Collections");
        Map("/artifacts", (context, _) => Task.FromResult(new ListScope(context.Project().Id)))
            .Describe("Artifacts of jobs and pushes, latest first");
        Map("/jobs/{guid}/artifacts", JobLists.OfJob("artifacts.job_id")).Describe("A job's artifacts");
        Map("/pushes/{revision}/artifacts", PushLists.OfPush("artifacts.push_id")).Describe("A push's own artifacts");

        RouteHandlerBuilder Map(string pattern, ListRoutes.ScopeFinder findScope) => artifacts
            .MapGet(pattern, (HttpContext context, Database database) => database.ReadAsync(
                async session => await ServeAsync(context, session, await findScope(context, session)),
                context.RequestAborted))
            .WithMetadata(Artifacts);
    }

    /// <summary>
    /// Making a generated blob needs the artifact's id, so that is read even when it is not to be shown.
    /// </summary>
    private static async Task<IResult> ServeAsync(HttpContext context, Session session, ListScope scope)
    {
        var (format, parameters) = ExportFormat.Choose(context, Artifacts);
        if (format is not null)
        {
            return await ListRoutes.ServeAsync(context, session, Artifacts, scope);
        }

        var query = ListQuery.Parse(Artifacts, parameters);
        var id = Artifacts.Find("id")!;
        var page = await ListReader.ReadAsync(
            session, Artifacts, scope, query with { Fields = [.. query.Fields.Union([id])] });
        await GeneratedArtifacts.FillAsync(session, page.Rows.Where(row => row.ContainsKey("blob")));
        if (!query.Fields.Contains(id))
        {
            page.Rows.ForEach(row => row.Remove(id.Name));
        }

        return TypedResults.Ok(new { meta = new { page.Total, query.Limit, query.Offset }, artifacts = page.Rows });
    }
}
