namespace Logherd.Ingest.Parsing;

/// <summary>What one log may cost a worker.</summary>
internal sealed record ParseLimits
{
    /// <summary>One try among other logs, and three alone.</summary>
    public const int MaxFailedAttempts = 4;

    /// <summary>After inflating.</summary>
    public required long MaxBytes { get; init; }

    public required TimeSpan Timeout { get; init; }
}
