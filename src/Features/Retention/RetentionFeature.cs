namespace Logherd.Features.Retention;

internal static class RetentionFeature
{
    public static void AddRetention(this IServiceCollection services)
    {
        services.AddSingleton<Pins>();
        services.AddSingleton<RetentionRuns>();
        services.AddWorker<RetentionWorker>();
    }

    public static void MapRetention(this IEndpointRouteBuilder routes)
    {
        routes.MapRetentionRoutes();

        var pin = routes.MapProjectGroup(Role.Write, "Retention").MapGroup("/pushes/{revision}/pin");
        pin.MapPut("", Pin).Describe("Keep all that a push has, whatever the retention policy says");
        pin.MapDelete("", Unpin).Describe("Let a push expire again");
    }

    private static Task<PushPin> Pin(string project, string revision, Pins pins, CancellationToken ct) =>
        pins.SetAsync(project, revision, isPinned: true, ct);

    private static Task<PushPin> Unpin(string project, string revision, Pins pins, CancellationToken ct) =>
        pins.SetAsync(project, revision, isPinned: false, ct);
}
