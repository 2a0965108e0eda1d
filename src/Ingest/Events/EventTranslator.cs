using Logherd.Ingest.Buildbot;

namespace Logherd.Ingest.Events;

/// <summary>Opens a Pulse envelope and hands its payload to the reader of its dialect.</summary>
internal static class EventTranslator
{
    /// <returns>Its jobs, which are all of one project. Only a raw Buildbot message can have more than one, or none.</returns>
    /// <exception cref="ProblemException">The message cannot be understood.</exception>
    public static List<TranslatedEvent> Translate(IncomingMessage message, DateTimeOffset now)
    {
        var envelope = JsonInput.Parse(message.Body, "The message").RequireObject();
        var payload = envelope["payload"].IsMissing ? envelope : envelope["payload"].RequireObject();
        var routingKey = envelope["_meta"]["routing_key"].Text() ?? message.RoutingKey;
        if (PulseJob.Recognizes(payload))
        {
            return [PulseJob.Translate(payload)];
        }

        return RawBuild.Recognizes(payload, routingKey)
            ? RawBuild.Translate(payload, routingKey, now)
            : [NormalizedBuild.Translate(payload, routingKey)];
    }
}
