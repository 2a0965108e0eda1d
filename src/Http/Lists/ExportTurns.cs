using System.Threading.RateLimiting;
using Logherd.Access;

namespace Logherd.Query;

/// <summary>
/// Bounds the exports under way, since each has a temporary file and for a while a database connection.
/// </summary>
internal sealed class ExportTurns(string folder) : IDisposable
{
    public const int MostAtOnce = 16;

    private readonly ConcurrencyLimiter _limiter = new(new ConcurrencyLimiterOptions { PermitLimit = MostAtOnce });

    /// <summary>Where the temporary files go.</summary>
    public string Folder => folder;

    public IDisposable Take() => _limiter.AttemptAcquire() is { IsAcquired: true } turn
        ? turn
        : throw RefusalException.TooMany($"{MostAtOnce} exports are under way.");

    public void Dispose() => _limiter.Dispose();
}
