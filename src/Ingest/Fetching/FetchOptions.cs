namespace Logherd.Ingest.Fetching;

internal sealed record FetchOptions(AllowList AllowList)
{
    public required long MaxBytes { get; init; }

    /// <summary>How long a host may stay silent, before its answer or in the middle of it.</summary>
    public required TimeSpan Timeout { get; init; }

    /// <summary>The wait after the first failure. It doubles each time.</summary>
    public TimeSpan FirstRetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    public int MaxAttempts { get; init; } = 12;
}
