using Logherd.Ingest.Events;

namespace Logherd.Features.Status;

/// <summary>A message that could not be understood, and why.</summary>
internal sealed record DeadLetter(
    long Id,
    string Source,
    string? Exchange,
    string? RoutingKey,
    string Cause,
    [Sql("length(body)")] long Size,
    Timestamp ReceivedAt);

/// <summary>Dead letters belong to no project, so they are for the admins of the whole server.</summary>
internal sealed class DeadLetterQueue(Database database, EventIntake intake)
{
    private static readonly ListDefinition<DeadLetter> LetterList = new("dead_letters", "id DESC");

    public Listing<DeadLetter> List() => LetterList.In(database, new ListScope(ProjectId: 0));

    public async Task<IncomingMessage> GetMessageAsync(long id, CancellationToken ct) =>
        await database.ReadAsync(session => DeadLetters.FindAsync(session, id), ct) ?? throw NotFound(id);

    /// <summary>Handles it again, and removes it if it is now understood.</summary>
    public async Task<EventOutcome> ReplayAsync(long id, CancellationToken ct)
    {
        var outcome = await intake.HandleAsync(await GetMessageAsync(id, ct), Caller.Server, ct);
        if (outcome is EventStored)
        {
            await database.WriteAsync(session => DeadLetters.RemoveAsync(session, id), ct);
        }

        return outcome;
    }

    public async Task DiscardAsync(long id, CancellationToken ct)
    {
        if (!await database.WriteAsync(session => DeadLetters.RemoveAsync(session, id), ct))
        {
            throw NotFound(id);
        }
    }

    private static ProblemException NotFound(long id) => ProblemException.NotFound($"There is no dead letter {id}.");
}
