namespace Logherd.Ingest.Fetching;

internal sealed record FetchOptions(AllowList AllowList)
{
    public const long DefaultMaxBytes = 4L << 30;

    public long MaxBytes { get; init; } = DefaultMaxBytes;

    /// <summary>How long a host may stay silent, before its answer or in the middle of it.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>The wait after the first failure. It doubles each time.</summary>
    public TimeSpan FirstRetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    public int MaxAttempts { get; init; } = 12;
}
