using Logherd.Formats;

namespace Logherd.Features.Rules;

internal static class RulesFeature
{
    public static void AddRules(this IServiceCollection services) => services.AddSingleton<LogRules>();

    public static void MapRules(this IEndpointRouteBuilder routes)
    {
        routes.MapProjectGroup(Role.Read, "Logs")
            .MapGet("/rules", Get)
            .Describe("The project's own rules for text logs, in order");
        routes.MapProjectGroup(Role.Admin, "Logs")
            .MapPut("/rules", Replace)
            .Describe("Replace all of the project's rules; logs that are already parsed stay as they are")
            .WithJsonBody<List<LogRule>>();
    }

    private static Task<ProjectRules> Get(Project project, LogRules rules, CancellationToken ct) =>
        rules.GetAsync(project, ct);

    private static async Task<ProjectRules> Replace(
        string project, HttpRequest request, LogRules rules, CancellationToken ct) =>
        await rules.ReplaceAsync(project, RulesInput.Read(await request.ReadJsonAsync()), ct);
}
