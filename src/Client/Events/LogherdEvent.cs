using System.Text.Json;

namespace Logherd.Client;

/// <summary>Something that happened on the server.</summary>
public sealed class LogherdEvent
{
    internal LogherdEvent(long id, JsonElement envelope)
    {
        Id = id;
        Json = envelope;
    }

    /// <summary>
    /// Its number, which only grows. Keep it to resume later with <see cref="SubscribeOptions.AfterId"/>.
    /// </summary>
    public long Id { get; }

    /// <summary>What happened and in which project, such as <c>tests.failed.app</c>.</summary>
    public string RoutingKey => Json.Field("_meta")?.Text("routing_key") ?? "";

    /// <summary>The details.</summary>
    public JsonElement Payload => Json.Field("payload") ?? default;

    /// <summary>The whole event, in Pulse's envelope.</summary>
    public JsonElement Json { get; }
}

/// <summary>How to subscribe.</summary>
public sealed class SubscribeOptions
{
    /// <summary>
    /// Start after the event with this id; 0 is before the oldest that is kept. The default is from now on.
    /// </summary>
    public long? AfterId { get; set; }

    /// <summary>Further topics to follow on the same connection.</summary>
    public IList<string> OtherTopics { get; } = [];

    /// <summary>Is called each time the stream has opened. No event after that is missed.</summary>
    public Action? OnConnected { get; set; }

    /// <summary>Is called each time the stream has dropped, before it is opened again.</summary>
    public Action? OnDisconnected { get; set; }
}
