using System.ComponentModel;
using Logherd.Features.History;

namespace Logherd.Features.Trends;

internal static class TrendsFeature
{
    public static void AddTrends(this IServiceCollection services) => services
        .AddSingleton<Comparisons>()
        .AddSingleton<FlakyTests>()
        .AddSingleton<FailureClusters>()
        .AddSingleton<TestDurations>();

    public static void MapTrends(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Analytics");
        project.MapList("/pushes/{revision}/compare", ComparePushes, "changes")
            .Describe("How a push's tests differ from another push's");
        project.MapList("/jobs/{guid}/compare", CompareJobs, "changes")
            .Describe("How a job's tests differ from another job's");
        project.MapList("/flaky", ListFlaky).Describe("Flaky tests for each platform, worst first");
        project.MapList("/clusters", ListClusters)
            .Describe("Failures grouped by signature, the most frequent first");
        project.MapList("/slowest", ListSlowest).Describe("Tests by median duration, slowest first");
        project.MapList("/slowdowns", ListSlowdowns).Describe("Tests that are getting slower");
    }

    private static Listing<TestDifference> ComparePushes(
        Project project, string revision, OtherPush other, Comparisons comparisons) =>
        comparisons.OfPushes(project, revision, other.With);

    private static Listing<TestDifference> CompareJobs(
        Project project, string guid, OtherJob other, Comparisons comparisons) =>
        comparisons.OfJobs(project, guid, other.With);

    private static Listing<FlakyTest> ListFlaky(Project project, WindowRequest window, FlakyTests flaky) =>
        flaky.List(project, window);

    private static Listing<FailureCluster> ListClusters(
        Project project, WindowRequest window, FailureClusters clusters) => clusters.List(project, window);

    private static Listing<SlowTest> ListSlowest(Project project, WindowRequest window, TestDurations durations) =>
        durations.Slowest(project, window);

    private static Listing<SlowingTest> ListSlowdowns(Project project, WindowRequest window, TestDurations durations) =>
        durations.Slowdowns(project, window);

    private sealed record OtherPush(
        [Description("The revision to compare with. The default is the base, or the push before.")] string? With)
        : IQueryParameters<OtherPush>;

    private sealed record OtherJob([Description("The guid of the job to compare with.")] string With)
        : IQueryParameters<OtherJob>;
}
