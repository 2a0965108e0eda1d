using Logherd.Ingest.Jobs;

namespace Logherd.Ingest.Events;

/// <summary>Where a message ended up: as a job, or as a dead letter with its cause.</summary>
internal abstract record EventOutcome;

/// <summary>A raw Buildbot message has a job for each of its locales, or none if it tells nothing that is kept.</summary>
internal sealed record EventStored(string? Project, IReadOnlyList<string> JobGuids) : EventOutcome
{
    public string? JobGuid => JobGuids is [var first, ..] ? first : null;
}

internal sealed record EventSetAside(long DeadLetterId, string Cause) : EventOutcome;

/// <summary>
/// The one handler of build events, from the broker or over HTTP. When it returns, the message is stored.
/// </summary>
internal sealed class EventIntake(Database database, IngestWriters writers)
{
    /// <exception cref="ProblemException">The sender may not write to the event's project.</exception>
    public async Task<EventOutcome> HandleAsync(IncomingMessage message, Caller sender, CancellationToken ct)
    {
        using var span = Telemetry.Source.StartActivity("store event");
        List<TranslatedEvent> translated;
        try
        {
            translated = EventTranslator.Translate(message, database.Clock.GetUtcNow());
        }
        catch (ProblemException problem)
        {
            return await SetAsideAsync(message, problem.Message, ct);
        }

        if (translated is not [{ Project: var project }, ..])
        {
            Telemetry.EventReceived("ignored");
            return new EventStored(Project: null, JobGuids: []);
        }

        sender.Demand(Role.Write, project);
        await database.WriteAsync(session => StoreAsync(session, project, translated), ct);
        Telemetry.EventReceived("stored");
        return new EventStored(project, translated.ConvertAll(each => each.Job.Guid));
    }

    /// <summary>
    /// Stores the messages of a sender who may write anywhere, in one transaction for each project. That costs little
    /// more than one message does.
    /// </summary>
    /// <returns>Those that gave no job, to be handled one by one.</returns>
    public async Task<List<IncomingMessage>> StoreBatchAsync(List<IncomingMessage> messages, CancellationToken ct)
    {
        using var span = Telemetry.Source.StartActivity("store event");
        var translated = messages.ConvertAll(message => (Message: message, Jobs: TranslateIfUnderstood(message)));
        foreach (var project in translated.SelectMany(each => each.Jobs).GroupBy(job => job.Project))
        {
            await database.WriteAsync(session => StoreAsync(session, project.Key, [.. project]), ct);
        }

        translated.FindAll(each => each.Jobs.Count > 0).ForEach(_ => Telemetry.EventReceived("stored"));
        return [.. translated.Where(each => each.Jobs.Count == 0).Select(each => each.Message)];
    }

    public async Task<EventSetAside> SetAsideAsync(IncomingMessage message, string cause, CancellationToken ct)
    {
        var id = await database.WriteAsync(session => DeadLetters.AddAsync(session, message, cause), ct);
        Telemetry.EventReceived("dead_letter");
        return new EventSetAside(id, cause);
    }

    private List<TranslatedEvent> TranslateIfUnderstood(IncomingMessage message)
    {
        try
        {
            return EventTranslator.Translate(message, database.Clock.GetUtcNow());
        }
        catch (ProblemException)
        {
            return [];
        }
    }

    private async Task StoreAsync(Session session, string projectName, List<TranslatedEvent> translated)
    {
        var project = await Project.LockAsync(session, projectName);
        var firstOfEachJob = translated.DistinctBy(each => each.Job.Guid);
        await RepublishAsync(session, project, [.. firstOfEachJob.Where(each => each.Normalized is not null)]);
        await writers.Jobs(session, project).SaveAsync(translated.ConvertAll(each => each.Job));
    }

    /// <summary>A translation goes into the outbox along with its job, so one whose job is here has been published.</summary>
    private static async Task RepublishAsync(Session session, Project project, List<TranslatedEvent> translations)
    {
        if (translations.Count == 0)
        {
            return;
        }

        var known = await new JobRows(session, project).FindIdsAsync(translations.Select(each => each.Job.Guid));
        var fresh = translations.Where(each => !known.ContainsKey(each.Job.Guid)).Select(each => each.Normalized!);
        session.PendingEvents.AddRange(fresh.Select(message => new OutgoingEvent(project.Id, message.RoutingKey, message.Payload)));
    }
}
