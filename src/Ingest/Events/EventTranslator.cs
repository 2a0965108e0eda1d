using Logherd.Access;

namespace Logherd.Ingest;

/// <summary>Opens a Pulse envelope and hands its payload to the reader of its dialect.</summary>
internal static class EventTranslator
{
    /// <exception cref="RefusalException">The message cannot be understood.</exception>
    public static TranslatedEvent Translate(IncomingMessage message)
    {
        var envelope = JsonInput.Parse(message.Body, "The message").RequireObject();
        var payload = envelope["payload"].IsMissing ? envelope : envelope["payload"].RequireObject();
        var routingKey = envelope["_meta"]["routing_key"].Text() ?? message.RoutingKey;
        return PulseJob.Recognizes(payload)
            ? PulseJob.Translate(payload)
            : NormalizedBuild.Translate(payload, routingKey);
    }
}
