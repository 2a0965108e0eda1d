namespace Logherd.Store.Work;

/// <summary>Background work that is done in rounds, with a pause after each.</summary>
internal abstract class PeriodicService(string name, ILogger log) : PersistentService(name, log)
{
    /// <summary>The pause before the first round, after a start or a failure.</summary>
    protected virtual TimeSpan InitialDelay => TimeSpan.Zero;

    /// <returns>How long to pause. Zero when more work is waiting.</returns>
    protected abstract Task<TimeSpan> RunOnceAsync(CancellationToken ct);

    protected override async Task RunAsync(CancellationToken ct)
    {
        var pause = InitialDelay;
        while (true)
        {
            await Task.Delay(pause, ct);
            pause = await RunOnceAsync(ct);
        }
    }
}
