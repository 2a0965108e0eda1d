namespace Logherd.Features.Artifacts;

internal static class ArtifactsFeature
{
    public static void AddArtifacts(this IServiceCollection services) => services.AddSingleton<ArtifactQueries>();

    public static void MapArtifacts(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Collections");
        project.MapList("/artifacts", List).Describe("Artifacts of jobs and pushes, latest first");
        project.MapList("/jobs/{guid}/artifacts", ListOfJob).Describe("A job's artifacts");
        project.MapList("/pushes/{revision}/artifacts", ListOfPush).Describe("A push's own artifacts");
    }

    private static Listing<Artifact> List(Project project, ArtifactQueries artifacts) => artifacts.List(project);

    private static Listing<Artifact> ListOfJob(Project project, string guid, ArtifactQueries artifacts) =>
        artifacts.OfJob(project, guid);

    private static Listing<Artifact> ListOfPush(Project project, string revision, ArtifactQueries artifacts) =>
        artifacts.OfPush(project, revision);
}
