using System.ComponentModel;

namespace Logherd.Features.History;

internal static class HistoryFeature
{
    public static void AddHistory(this IServiceCollection services) => services.AddSingleton<HistoryQueries>();

    public static void MapHistory(this IEndpointRouteBuilder routes) => routes.MapProjectGroup(Role.Read, "Analytics")
        .MapList("/history", List)
        .Describe("The runs of one test, latest push first");

    private static Listing<HistoryRun> List(
        Project project, TestChoice choice, WindowRequest window, HistoryQueries history) =>
        history.List(project, choice.Test, window);

    private sealed record TestChoice(
        [Description("The test's whole name.")][Verbatim("is required, once")] string Test)
        : IQueryParameters<TestChoice>;
}
