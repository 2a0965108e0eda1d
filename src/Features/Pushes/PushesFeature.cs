namespace Logherd.Features.Pushes;

internal static class PushesFeature
{
    public static void AddPushes(this IServiceCollection services) => services.AddSingleton<PushQueries>();

    public static void MapPushes(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Pushes");
        project.MapList("/pushes", List).Describe("Pushes, newest first");
        project.MapGet("/pushes/{revision}", Get).Describe("One push");
        project.MapList("/pushes/{revision}/commits", ListCommits).Describe("A push's commits, newest first");
    }

    private static Listing<Push> List(Project project, PushQueries pushes) => pushes.List(project);

    private static Task<Push> Get(Project project, string revision, PushQueries pushes, CancellationToken ct) =>
        pushes.GetAsync(project, revision, ct);

    private static Listing<Commit> ListCommits(Project project, string revision, PushQueries pushes) =>
        pushes.Commits(project, revision);
}
