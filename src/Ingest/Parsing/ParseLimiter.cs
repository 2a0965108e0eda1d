using System.Threading.RateLimiting;

namespace Logherd.Ingest.Parsing;

/// <summary>
/// Lets a process parse many logs together, or one alone. If it dies with one alone, we know which log to blame.
/// </summary>
internal sealed class ParseLimiter : IDisposable
{
    /// <summary>More than a process has workers.</summary>
    private const int Permits = 1 << 12;

    private readonly ConcurrencyLimiter _permits = new(new ConcurrencyLimiterOptions
    {
        PermitLimit = Permits,
        QueueLimit = int.MaxValue,
        QueueProcessingOrder = QueueProcessingOrder.OldestFirst,
    });

    public async Task<IDisposable> EnterAsync(bool alone, CancellationToken ct) =>
        await _permits.AcquireAsync(alone ? Permits : 1, ct);

    public void Dispose() => _permits.Dispose();
}
