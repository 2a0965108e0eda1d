using Logherd.Formats;

namespace Logherd.Features.Lines;

internal static class LinesFeature
{
    public static void AddLines(this IServiceCollection services) =>
        services.AddSingleton<LineIndexer>().AddSingleton<LogTexts>().AddSingleton<LineQueries>();

    public static void MapLines(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Logs").AddEndpointFilter(ExplainUnreadableLog);
        project.MapGet("/logs/{id:long}/lines", Read)
            .Describe("A range of a log's lines, numbered as in its failures and errors");
        project.MapGet("/logs/{id:long}/find", Find).Describe("The lines of a log that hold a text or match a pattern");
        routes.MapGet(AccessRules.TreeherderRoute + "/logslice", LogSliceEndpoints.GetSlice)
            .AddEndpointFilter(ExplainUnreadableLog)
            .RequireProject(Role.Read)
            .WithTags("Treeherder")
            .Describe("Lines of a job's log");
    }

    private static Task<LineRange> Read(
        Project project, long id, LineRangeRequest range, LineQueries lines, CancellationToken ct) =>
        lines.ReadAsync(project, id, range, ct);

    private static Task<FoundLines> Find(
        Project project, long id, LineSearch search, FindRequest wanted, LineQueries lines, HttpContext context)
    {
        context.Request.Query.AllowOnly([.. RecordShape.NamesOf<LineSearch>(), .. RecordShape.NamesOf<FindRequest>()]);
        return lines.FindAsync(project, id, search, wanted, context.RequestAborted);
    }

    private static async ValueTask<object?> ExplainUnreadableLog(
        EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        try
        {
            return await next(context);
        }
        catch (LogRefusedException refusal)
        {
            throw new ProblemException(StatusCodes.Status422UnprocessableEntity, refusal.Message);
        }
    }
}
