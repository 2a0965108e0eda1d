namespace Logherd.Features.Health;

internal static class HealthFeature
{
    public static void AddPushHealth(this IServiceCollection services) => services.AddSingleton<HealthQueries>();

    public static void MapPushHealth(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Analytics");
        project.MapGet("/pushes/{revision}/health", GetHealth)
            .Describe("The outcome of a push, and a verdict on each of its failures");
        project.MapListing("/pushes/{revision}/culprits", ListCulprits)
            .Describe("For each failure of a push, the last good and the first bad push, with commits and authors");
    }

    private static Task<HealthReport> GetHealth(
        Project project, string revision, HealthOptions options, HealthQueries health, CancellationToken ct) =>
        health.GetAsync(project, revision, options, ct);

    private static Listing<Culprit> ListCulprits(Project project, string revision, HealthQueries health) =>
        health.ListCulprits(project, revision);
}
