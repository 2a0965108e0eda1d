namespace Logherd.Client;

/// <summary>Pauses that grow with each round, from <paramref name="First"/> up to <paramref name="Max"/>.</summary>
internal sealed record Backoff(TimeSpan First, TimeSpan Max, double Growth = 2)
{
    /// <param name="round">From 0.</param>
    public TimeSpan PauseAfter(int round)
    {
        // Shards that failed together should not all come back together.
        var jitter = 0.75 + (Random.Shared.NextDouble() / 2);
        var grown = First.TotalSeconds * Math.Pow(Growth, Math.Min(round, 30));
        return TimeSpan.FromSeconds(Math.Min(grown * jitter, Max.TotalSeconds));
    }
}
