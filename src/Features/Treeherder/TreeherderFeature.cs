namespace Logherd.Features.Treeherder;

/// <summary>The routes that Treeherder's clients read. The router takes each with or without a last slash.</summary>
internal static class TreeherderFeature
{
    private const string Tag = "Treeherder";

    public static void MapTreeherder(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.TreeherderRoute).RequireProject(Role.Read).WithTags(Tag);
        project.MapTreeherderJobs();
        project.MapTreeherderPushes();
        project.MapTreeherderAttachments();

        var api = routes.MapGroup("/api").AllowAnyone().WithTags(Tag);
        api.MapReferenceData();
        api.MapJobDetails();

        routes.MapPerformance();
    }

    /// <summary>The reply is written after the session has ended, so it must not query as it is enumerated.</summary>
    public static RouteHandlerBuilder MapRead(
        this IEndpointRouteBuilder project,
        string pattern,
        Func<TreeherderRead, Task<object>> read)
    {
        return project.MapGet(pattern, ServeAsync);

        async Task<IResult> ServeAsync(HttpContext context, Database database) => TypedResults.Ok(
            await database.ReadAsync(session => read(new TreeherderRead(context, session)), context.RequestAborted));
    }
}
