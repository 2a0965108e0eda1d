namespace Logherd.Features.Results;

internal static class ResultsFeature
{
    public static void AddResults(this IServiceCollection services) =>
        services.AddSingleton<ResultQueries>().AddSingleton<JobResultQueries>();

    public static void MapResults(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Results");
        project.MapList("/tests", ListTests).Describe("Every test that the project has run");
        project.MapList("/failures", ListFailures)
            .Describe("Failures: latest job first, and in file order within a job");
        project.MapList("/jobs/{guid}/failures", ListJobFailures).Describe("A job's failures");
        project.MapList("/pushes/{revision}/failures", ListPushFailures).Describe("A push's failures");
        project.MapList("/flaky_attempts", ListFlakyAttempts)
            .Describe("Failed attempts that the runner itself forgave");
        project.MapList("/jobs/{guid}/results", ListResults).Describe("Every result of a job, passes included");
    }

    private static Listing<CatalogTest> ListTests(Project project, ResultQueries results) => results.Tests(project);

    private static Listing<Failure> ListFailures(Project project, ResultQueries results) => results.Failures(project);

    private static Listing<Failure> ListJobFailures(Project project, string guid, ResultQueries results) =>
        results.FailuresOfJob(project, guid);

    private static Listing<Failure> ListPushFailures(Project project, string revision, ResultQueries results) =>
        results.FailuresOfPush(project, revision);

    private static Listing<Failure> ListFlakyAttempts(Project project, ResultQueries results) =>
        results.FlakyAttempts(project);

    private static Listing<TestResult> ListResults(Project project, string guid, JobResultQueries results) =>
        results.List(project, guid);
}
