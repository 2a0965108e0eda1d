namespace Logherd.Store.Events;

/// <summary>The exchanges that the outbox is published on, which the envelopes name.</summary>
/// <param name="Own">For Logherd's own events.</param>
/// <param name="Normalized">For the messages that are made of raw Buildbot ones.</param>
internal sealed record EventExchanges(string Own, string Normalized)
{
    /// <summary>The first words of normalized keys. None of our own topics may start with one.</summary>
    private static readonly string[] NormalizedKinds = ["build", "unittest", "talos"];

    public string For(StoredEvent stored) => NormalizedKinds.Contains(stored.RoutingKey.Split('.')[0]) ? Normalized : Own;
}
