using Logherd.Features.Projects;
using Logherd.Features.Pushes;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Health;

internal static class HealthFeature
{
    public static void AddPushHealth(this IServiceCollection services)
    {
        services.AddSingleton<HealthQueries>();
        services.AddSingleton<Expectations>();
        services.AddSingleton<Overrides>();
        services.AddSingleton<OutcomeOfPush>(provider => async (project, pushId, ct) =>
            (await provider.GetRequiredService<HealthQueries>().GetBriefAsync(project, pushId, ct)).Outcome);
    }

    public static void MapPushHealth(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapProjectGroup(Role.Read, "Analytics");
        project.MapGet("/pushes/{revision}/health", GetHealth)
            .Describe("The outcome of a push, and a verdict on each of its failures");
        project.MapList("/pushes/{revision}/culprits", ListCulprits)
            .Describe("For each failure of a push, the last good and the first bad push, with commits and authors");

        var writes = routes.MapProjectGroup(Role.Write, "Analytics");
        writes.MapPost("/pushes/{revision}/override", Override)
            .Describe("Open the gate for what blocks it now; answers the push's health");
        writes.MapPut("/pushes/{revision}/expectations", Expect)
            .Describe("Record which jobs a gate says must have run, in place of what it said before")
            .WithJsonBody<GateRequest>();
    }

    private static Task<HealthReport> GetHealth(
        Project project, string revision, GateRequest gate, HealthQueries health, CancellationToken ct) =>
        health.GetAsync(project, revision, gate, ct);

    private static Listing<Culprit> ListCulprits(Project project, string revision, HealthQueries health) =>
        health.ListCulprits(project, revision);

    private static async Task<HealthReport> Override(
        string project, string revision, NewOverride wanted, Caller by, ProjectRegistry projects, Overrides overrides,
        CancellationToken ct) =>
        await overrides.AddAsync(await projects.RequireAsync(project, ct), revision, wanted, by, ct);

    private static async Task<NoContent> Expect(
        string project, string revision, HttpRequest request, Expectations expectations, CancellationToken ct)
    {
        await expectations.RecordAsync(project, revision, (await request.ReadJsonAsync()).Read<GateRequest>(), ct);
        return TypedResults.NoContent();
    }
}
