namespace Logherd.Store.Events;

/// <summary>An event as it is read from the outbox.</summary>
internal sealed class StoredEvent
{
    public required long Id { get; init; }

    public required string Project { get; init; }

    public required bool IsPrivate { get; init; }

    public required string RoutingKey { get; init; }

    public required string Payload { get; init; }

    public required long CreatedAt { get; init; }

    /// <summary>The event in Pulse's envelope, on one line.</summary>
    public string ToEnvelope(EventExchanges exchanges)
    {
        var exchange = exchanges.For(this);
        var meta = new { exchange, RoutingKey, serializer = "json", sent = StoredTime.Format(CreatedAt), EventId = Id };
        return $$"""{"payload":{{Payload}},"_meta":{{Json.Write(meta)}}}""";
    }
}
