using Polly;
using Polly.Retry;

namespace Logherd.Store.Work;

/// <summary>A wait that doubles with each failure in a row, up to a limit.</summary>
internal sealed record Backoff(TimeSpan First, TimeSpan Max)
{
    /// <summary>For work in hand that cannot be stored until the database is back.</summary>
    public static readonly Backoff Outage = new(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(2));

    /// <summary>For a wait that is stored in a row, where it outlives the process.</summary>
    public TimeSpan DelayAfter(long failures) =>
        TimeSpan.FromSeconds(Math.Min(First.TotalSeconds * Math.Pow(2, failures - 1), Max.TotalSeconds));

    /// <summary>For waiting in place. Jitter keeps two who failed together from meeting again.</summary>
    public ResiliencePipeline RetryOn(Func<Exception, bool> isTransient, int maxRetries = int.MaxValue)
    {
        var retry = new RetryStrategyOptions
        {
            ShouldHandle = new PredicateBuilder().Handle(isTransient),
            MaxRetryAttempts = maxRetries,
            BackoffType = DelayBackoffType.Exponential,
            Delay = First,
            MaxDelay = Max,
            UseJitter = true,
        };
        return new ResiliencePipelineBuilder().AddRetry(retry).Build();
    }
}
