using Logherd.Ingest.Events;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Status;

internal static class StatusFeature
{
    public static void AddStatus(this IServiceCollection services)
    {
        services.AddSingleton<StatusQueries>();
        services.AddSingleton<DeadLetterQueue>();
    }

    public static void MapStatus(this IEndpointRouteBuilder routes)
    {
        var service = routes.MapGroup("/api/v1").WithTags("Service");
        service.MapGet("/status", GetStatus).AllowAnyone().Describe("How much work is waiting or has gone wrong");
        service.MapGet("/backlog", GetBacklog)
            .RequireServerAdmin()
            .Describe("What waits or has gone wrong, by project, and why");

        var letters = routes.MapGroup("/api/v1/dead_letters").RequireServerAdmin().WithTags("Events");
        letters.MapList("", ListLetters, "dead_letters").Describe("Messages that could not be understood, and why");
        letters.MapGet("/{id:long}/body", GetBody).Describe("A dead letter as it arrived");
        letters.MapPost("/{id:long}/replay", Replay)
            .Describe("Handle a dead letter again, and remove it if it is now understood");
        letters.MapDelete("/{id:long}", Discard).Describe("Discard a dead letter");
    }

    private static Task<ServiceStatus> GetStatus(StatusQueries status, CancellationToken ct) => status.CountAsync(ct);

    private static Task<Backlog> GetBacklog(StatusQueries status, CancellationToken ct) => status.BacklogAsync(ct);

    private static Listing<DeadLetter> ListLetters(DeadLetterQueue letters) => letters.List();

    private static async Task<FileContentHttpResult> GetBody(long id, DeadLetterQueue letters, CancellationToken ct) =>
        TypedResults.Bytes((await letters.GetMessageAsync(id, ct)).Body, "application/octet-stream");

    private static async Task<Results<Accepted<EventStored>, ProblemHttpResult>> Replay(
        long id, DeadLetterQueue letters, CancellationToken ct) => (await letters.ReplayAsync(id, ct)).ToReply();

    private static async Task<NoContent> Discard(long id, DeadLetterQueue letters, CancellationToken ct)
    {
        await letters.DiscardAsync(id, ct);
        return TypedResults.NoContent();
    }
}
