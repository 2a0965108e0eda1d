namespace Logherd.Ingest.Fetching;

/// <summary>A log could not be had. The message is stored with the log, for its owner to read.</summary>
internal sealed class FetchException(string message) : Exception(message)
{
    /// <summary>Another try may succeed.</summary>
    public bool IsTransient { get; init; }

    /// <summary>The allow-list entry that is missing, when that is the trouble.</summary>
    public string? BlockedHost { get; init; }
}
