using Logherd.Blobs.Storage;
using Microsoft.Extensions.Logging;

namespace Logherd.Blobs.Garbage;

/// <summary>Removes the temporary files of a killed process that were still too fresh to remove at the start.</summary>
internal sealed class SpoolSweeper(BlobSpool spool, ILogger<SpoolSweeper> log) : PeriodicService("spool sweeper", log)
{
    public TimeSpan Interval { get; init; } = TimeSpan.FromHours(1);

    protected override TimeSpan InitialDelay => Interval;

    protected override Task<TimeSpan> RunOnceAsync(CancellationToken ct)
    {
        spool.Sweep(ObjectCollector.Grace);
        return Task.FromResult(Interval);
    }
}
