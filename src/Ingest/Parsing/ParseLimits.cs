using Logherd.Formats;

namespace Logherd.Ingest.Parsing;

/// <summary>What one log may cost a worker.</summary>
internal sealed record ParseLimits
{
    /// <summary>One try among other logs, and three alone.</summary>
    public const int MaxFailedAttempts = 4;

    /// <summary>After inflating.</summary>
    public long MaxBytes { get; init; } = new ParseOptions().MaxBytes;

    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(10);
}
