using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Sources;

internal static class SourcesFeature
{
    public static void AddSources(this IServiceCollection services) => services.AddSingleton<PushSources>();

    public static void MapSources(this IEndpointRouteBuilder routes)
    {
        var admin = routes.MapProjectGroup(Role.Admin, "Pushes");
        admin.MapList("/push_sources", List)
            .Describe("Where a project's pushes come from, and when each source was last heard from");
        admin.MapPut("/push_sources/{kind}", Set).Describe("Set a source of pushes: github, gitlab or pushlog");
        admin.MapDelete("/push_sources/{kind}", Remove).Describe("Turn a source of pushes off");
    }

    private static Listing<PushSourceStatus> List(string project, PushSources sources) => sources.List(project);

    private static Task<PushSourceSettings> Set(
        string project,
        string kind,
        NewPushSource wanted,
        HttpRequest request,
        PublicAddress address,
        PushSources sources,
        CancellationToken ct) => sources.SetAsync(project, kind, wanted, address.For(request), ct);

    private static async Task<NoContent> Remove(string project, string kind, PushSources sources, CancellationToken ct)
    {
        await sources.RemoveAsync(project, kind, ct);
        return TypedResults.NoContent();
    }
}
