using Logherd.Ingest.Logs;

namespace Logherd.Ingest.Live;

/// <summary>Marks as lost the jobs that have gone silent.</summary>
internal sealed class HeartbeatMonitor(
    Database database, LogQueue queue, LiveOptions options, ILogger<HeartbeatMonitor> log)
    : PeriodicService("watcher of silent jobs", log)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    /// <summary>While we were down nobody could be heard, so senders first get the time to come back.</summary>
    private static readonly TimeSpan MaxGrace = TimeSpan.FromMinutes(2);

    private DateTimeOffset _graceEnd;

    protected override Task RunAsync(CancellationToken ct)
    {
        _graceEnd = database.Clock.GetUtcNow() + (options.LostAfter < MaxGrace ? options.LostAfter : MaxGrace);
        return base.RunAsync(ct);
    }

    protected override async Task<TimeSpan> RunOnceAsync(CancellationToken ct)
    {
        var now = database.Clock.GetUtcNow();
        var since = (now - options.LostAfter).ToUnixTimeMilliseconds();

        // It is read during the grace too, so that an outage of the database starts the grace again.
        var silent = await database.ReadAsync(session => Heartbeats.FindSilentAsync(session, since), ct);
        foreach (var (jobId, project) in now < _graceEnd ? [] : silent)
        {
            await database.WriteAsync(session => Heartbeats.GiveUpAsync(session, project, jobId, since, queue), ct);
        }

        return Interval;
    }
}
