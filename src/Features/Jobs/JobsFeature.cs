namespace Logherd.Features.Jobs;

internal static class JobsFeature
{
    public static void AddJobs(this IServiceCollection services)
    {
    }

    public static void MapJobs(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Read);
        project.MapJobsRoutes();
        project.MapJobSteps();
        routes.MapCancels();
    }
}
