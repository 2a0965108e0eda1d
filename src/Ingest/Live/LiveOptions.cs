namespace Logherd.Ingest.Live;

internal sealed record LiveOptions
{
    /// <summary>How long a job may stay silent. Nobody speaks for it between two of its steps, so this is generous.</summary>
    public TimeSpan LostAfter { get; init; } = TimeSpan.FromMinutes(15);

    /// <summary>The most text of one step's log. Until the step ends, it is all in the database.</summary>
    public long MaxLogBytes { get; init; } = 256 << 20;
}
