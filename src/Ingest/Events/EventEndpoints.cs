using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Ingest.Events;

internal static class EventEndpoints
{
    public static void MapEventWrites(this IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/v1/events", Post)
            .RequireToken(Role.Write)
            .WithTags("Events")
            .Describe("Send a build event in a Pulse envelope, just as the broker would")
            .WithJsonBody<JsonElement>();
    }

    private static async Task<Results<Accepted<EventStored>, ProblemHttpResult>> Post(
        HttpContext context,
        EventIntake intake,
        CancellationToken ct)
    {
        var message = new IncomingMessage(IncomingMessage.FromHttp, await context.Request.ReadBytesAsync());
        return ToReply(await intake.HandleAsync(message, context.Caller(), ct));
    }

    public static Results<Accepted<EventStored>, ProblemHttpResult> ToReply(this EventOutcome outcome)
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
}
