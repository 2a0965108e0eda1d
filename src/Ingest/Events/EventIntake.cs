using Logherd.Access;
using Logherd.Store;

namespace Logherd.Ingest;

/// <summary>Where a message ended up: as a job, or as a dead letter with its cause.</summary>
internal abstract record EventOutcome;

internal sealed record EventStored(string Project, string JobGuid) : EventOutcome;

internal sealed record EventSetAside(long DeadLetterId, string Cause) : EventOutcome;

/// <summary>
/// The one handler of build events, from the broker or over HTTP. When it returns, the message is stored.
/// </summary>
internal sealed class EventIntake(Database database, LogQueue queue)
{
    /// <exception cref="RefusalException">The sender may not write to the event's project.</exception>
    public async Task<EventOutcome> HandleAsync(IncomingMessage message, Caller sender, CancellationToken ct)
    {
        TranslatedEvent translated;
        try
        {
            translated = EventTranslator.Translate(message);
        }
        catch (RefusalException refusal)
        {
            return await SetAsideAsync(message, refusal.Message, ct);
        }

        sender.Demand(Role.Write, translated.Project);
        await database.WriteAsync(session => StoreAsync(session, translated), ct);
        return new EventStored(translated.Project, translated.Job.Guid);
    }

    public async Task<EventSetAside> SetAsideAsync(IncomingMessage message, string cause, CancellationToken ct)
    {
        var id = await database.WriteAsync(session => DeadLetters.AddAsync(session, message, cause), ct);
        return new EventSetAside(id, cause);
    }

    private async Task StoreAsync(Session session, TranslatedEvent translated)
    {
        var project = await Project.LockAsync(session, translated.Project);
        await new JobWriter(session, project, queue).SaveAsync([translated.Job]);
    }
}
