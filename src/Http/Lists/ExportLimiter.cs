using System.Threading.RateLimiting;

namespace Logherd.Http.Lists;

/// <summary>
/// Bounds the exports under way, since each has a temporary file and for a while a database connection.
/// </summary>
internal sealed class ExportLimiter(string folder) : IDisposable
{
    public const int MaxConcurrent = 16;

    private readonly ConcurrencyLimiter _limiter = new(new ConcurrencyLimiterOptions { PermitLimit = MaxConcurrent });

    /// <summary>Where the temporary files go.</summary>
    public string Folder => folder;

    public IDisposable Take() => _limiter.AttemptAcquire() is { IsAcquired: true } turn
        ? turn
        : throw ProblemException.TooMany($"{MaxConcurrent} exports are under way.");

    public void Dispose() => _limiter.Dispose();
}
