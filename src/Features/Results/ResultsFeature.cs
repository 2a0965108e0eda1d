namespace Logherd.Features.Results;

internal static class ResultsFeature
{
    public static void AddResults(this IServiceCollection services)
    {
    }

    public static void MapResults(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Read);
        project.MapTests();
        project.MapFailures();
        project.MapJobResults();
    }
}
