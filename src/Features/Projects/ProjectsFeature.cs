namespace Logherd.Features.Projects;

internal static class ProjectsFeature
{
    public static void AddProjects(this IServiceCollection services) => services.AddSingleton<ProjectRegistry>();

    public static void MapProjects(this IEndpointRouteBuilder routes)
    {
        routes.MapList("/api/v1/projects", List)
            .AllowAnyone()
            .WithTags("Projects")
            .Describe("The projects that you may read");
        routes.MapProjectGroup(Role.Read, "Projects").MapGet("", Get).Describe("One project");
        routes.MapProjectGroup(Role.Admin, "Projects")
            .MapMethods("", [HttpMethods.Put, HttpMethods.Patch], Change)
            .Describe("Change the settings that are given; makes the project if it is new");
    }

    private static Listing<ProjectSummary> List(Caller caller, ProjectRegistry projects) => projects.ReadableBy(caller);

    private static Task<ProjectSummary> Get(Project project, ProjectRegistry projects, CancellationToken ct) =>
        projects.GetAsync(project, ct);

    private static Task<ProjectSummary> Change(
        string project, ProjectChange change, ProjectRegistry projects, CancellationToken ct) =>
        projects.ChangeAsync(project, change, ct);
}
