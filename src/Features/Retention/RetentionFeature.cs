using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Retention;

internal static class RetentionFeature
{
    public static void AddRetention(this IServiceCollection services)
    {
        services.AddSingleton<Pins>();
        services.AddSingleton<RetentionPolicies>();
        services.AddSingleton<RetentionRuns>();
        services.AddWorker<RetentionWorker>();
    }

    public static void MapRetention(this IEndpointRouteBuilder routes)
    {
        var retention = routes.MapProjectGroup(Role.Admin, "Retention").MapGroup("/retention");
        retention.MapGet("", Get).Describe("What the project keeps, and what the last run removed");
        retention.MapPatch("", Change).Describe("Change the rules that are given; null keeps for ever");
        retention.MapPost("/preview", Preview)
            .Describe("A dry run: what would go now, with the changes in the body if there is one")
            .WithJsonBody<RetentionChange>();
        retention.MapPost("/run", Run).Describe("Have a worker apply the policy now");

        var pin = routes.MapProjectGroup(Role.Write, "Retention").MapGroup("/pushes/{revision}/pin");
        pin.MapPut("", Pin).Describe("Keep all that a push has, whatever the retention policy says");
        pin.MapDelete("", Unpin).Describe("Let a push expire again");
    }

    private static Task<RetentionState> Get(string project, RetentionPolicies policies, CancellationToken ct) =>
        policies.GetAsync(project, ct);

    private static Task<RetentionState> Change(
        string project, RetentionChange change, RetentionPolicies policies, CancellationToken ct) =>
        policies.ChangeAsync(project, change, ct);

    private static async Task<RetentionReport> Preview(
        string project, HttpRequest request, RetentionPolicies policies, CancellationToken ct)
    {
        var body = await request.ReadBytesAsync() is [_, ..] bytes ? JsonInput.Parse(bytes) : default;
        return await policies.PreviewAsync(project, body.IsMissing ? null : body.Read<RetentionChange>(), ct);
    }

    private static async Task<Accepted<RetentionState>> Run(
        string project, RetentionPolicies policies, CancellationToken ct) =>
        TypedResults.Accepted((string?)null, await policies.RequestRunAsync(project, ct));

    private static Task<PushPin> Pin(string project, string revision, Pins pins, CancellationToken ct) =>
        pins.SetAsync(project, revision, isPinned: true, ct);

    private static Task<PushPin> Unpin(string project, string revision, Pins pins, CancellationToken ct) =>
        pins.SetAsync(project, revision, isPinned: false, ct);
}
