using System.Text.Json.Nodes;

namespace Logherd.Features.Treeherder;

internal static class PerformanceRoutes
{
    public static void MapPerformance(this IEndpointRouteBuilder routes)
    {
        var performance = routes.MapGroup($"{AccessRules.TreeherderRoute}/performance")
            .RequireProject(Role.Read)
            .WithTags("Treeherder");
        performance.MapGet("/signatures", GetSignatures).Describe("Series, by id");
        performance.MapGet("/data", GetData).Describe("Values, by the signature hash of their series");
    }

    private static async Task<Dictionary<long, JsonObject>> GetSignatures(
        Project project, HttpRequest request, Database database, CancellationToken ct)
    {
        var filter = new SignatureFilter(request.Query);
        var signatures = await new PerformanceQueries(database).SignaturesAsync(project, filter, ct);
        return signatures.ToDictionary(signature => signature.Series.Id, signature => signature.ToJson());
    }

    private static Task<Dictionary<string, List<PerformanceDatum>>> GetData(
        Project project, HttpRequest request, Database database, CancellationToken ct) =>
        new PerformanceQueries(database).DataAsync(project, new DataFilter(request.Query), ct);
}
