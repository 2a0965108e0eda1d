namespace Logherd.Ingest.Live;

internal sealed record LiveOptions
{
    /// <summary>
    /// How long a job may stay silent. Nobody speaks for it between two of its steps, so allow plenty.
    /// </summary>
    public required TimeSpan LostAfter { get; init; }

    /// <summary>The most text of one step's log. Until the step ends, it is all in the database.</summary>
    public required long MaxLogBytes { get; init; }
}
