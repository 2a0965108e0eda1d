using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Ingest.Events;

/// <summary>A build event as Pulse wraps it.</summary>
internal sealed record PulseEnvelope(JsonElement Payload);

internal static class EventEndpoints
{
    public static void MapEventWrites(this IEndpointRouteBuilder routes)
    {
        var events = routes.MapGroup("/api/v1").WithTags("Events");
        events.MapPost("/events", Post)
            .RequireToken(Role.Write)
            .Describe("Send a build event, just as the broker would")
            .WithJsonBody<PulseEnvelope>();
        events.MapPost("/dead_letters/{id:long}/replay", Replay)
            .RequireServerAdmin()
            .Describe("Handle a dead letter again, and remove it if it is now understood");
        events.MapDelete("/dead_letters/{id:long}", Discard).RequireServerAdmin().Describe("Discard a dead letter");
    }

    private static async Task<Results<Accepted<EventStored>, ProblemHttpResult>> Post(
        HttpContext context,
        EventIntake intake,
        CancellationToken ct)
    {
        var message = new IncomingMessage(IncomingMessage.FromHttp, await context.Request.ReadBytesAsync());
        return ToReply(await intake.HandleAsync(message, context.Caller(), ct));
    }

    private static async Task<Results<Accepted<EventStored>, ProblemHttpResult>> Replay(
        long id,
        Database database,
        EventIntake intake,
        CancellationToken ct) => ToReply(await ReplayAsync(id, database, intake, ct));

    public static async Task<EventOutcome> ReplayAsync(
        long id, Database database, EventIntake intake, CancellationToken ct)
    {
        var message = await database.ReadAsync(session => DeadLetters.FindAsync(session, id), ct)
            ?? throw NoSuchLetter(id);
        var outcome = await intake.HandleAsync(message, Caller.Server, ct);
        if (outcome is EventStored)
        {
            await database.WriteAsync(session => DeadLetters.RemoveAsync(session, id), ct);
        }

        return outcome;
    }

    public static async Task<NoContent> Discard(long id, Database database, CancellationToken ct)
    {
        var existed = await database.WriteAsync(session => DeadLetters.RemoveAsync(session, id), ct);
        return existed ? TypedResults.NoContent() : throw NoSuchLetter(id);
    }

    private static Results<Accepted<EventStored>, ProblemHttpResult> ToReply(EventOutcome outcome)
    {
        if (outcome is EventSetAside letter)
        {
            return TypedResults.Problem(
                $"{letter.Cause} The message is kept as dead letter {letter.DeadLetterId}.",
                statusCode: StatusCodes.Status400BadRequest,
                extensions: new Dictionary<string, object?> { ["dead_letter_id"] = letter.DeadLetterId });
        }

        return TypedResults.Accepted((string?)null, (EventStored)outcome);
    }

    private static ProblemException NoSuchLetter(long id) =>
        ProblemException.NotFound($"There is no dead letter {id}.");
}
