using Logherd.Blobs.Garbage;
using Logherd.Blobs.Storage;

namespace Logherd.Features.Retention;

/// <summary>Removes the temporary files of a killed process that were still too fresh to remove at the start.</summary>
internal sealed class SpoolSweeper(BlobSpool spool, ILogger<SpoolSweeper> log) : PersistentService("spool sweeper", log)
{
    public TimeSpan Interval { get; init; } = TimeSpan.FromHours(1);

    protected override async Task RunAsync(CancellationToken ct)
    {
        using var timer = new PeriodicTimer(Interval);
        while (await timer.WaitForNextTickAsync(ct))
        {
            spool.Sweep(ObjectCollector.Grace);
        }
    }
}
