using System.Diagnostics.Metrics;
using Logherd.Features.Status;
using Logherd.Ingest;

namespace Logherd.Server.Monitoring;

/// <summary>The depth and age of the queues. They are read from the database, so every process reports the same.</summary>
internal sealed class BacklogGauges(Database database, StatusQueries queries, IMeterFactory meters)
{
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromSeconds(2);

    public void Publish()
    {
        var meter = meters.Create(Telemetry.Name);
        meter.CreateObservableGauge("logherd.backlog", () => Observe(CountAsync), description: "Work that waits or has gone wrong");
        meter.CreateObservableGauge(
            "logherd.queue.age", () => Observe(AgeAsync), "s", "How long the oldest fresh log has waited for a worker");
    }

    /// <summary>In an outage the gauge has no value, and the other metrics are served all the same.</summary>
    private Measurement<double>[] Observe(Func<CancellationToken, Task<Measurement<double>[]>> read)
    {
        try
        {
            // An instrument's callback cannot be asynchronous.
            using var timeout = new CancellationTokenSource(ReadTimeout);
            return read(timeout.Token).GetAwaiter().GetResult();
        }
        catch (Exception fault) when (fault is OperationCanceledException || database.IsOutage(fault))
        {
            return [];
        }
    }

    private async Task<Measurement<double>[]> CountAsync(CancellationToken ct)
    {
        var status = await queries.CountAsync(ct);
        return
        [
            Count("pending_logs", status.PendingLogs),
            Count("failed_logs", status.FailedLogs),
            Count("blocked_logs", status.BlockedLogs),
            Count("dead_letters", status.DeadLetters),
        ];

        static Measurement<double> Count(string kind, long count) => new(count, Telemetry.Tag("kind", kind));
    }

    private async Task<Measurement<double>[]> AgeAsync(CancellationToken ct)
    {
        const string sql = "SELECT @Now - MIN(due_at) FROM logs WHERE parse_status = 'pending' AND NOT is_reparse";
        var milliseconds = await database.ReadAsync(session => session.FindAsync<long?>(sql, new { session.Now }), ct);
        return [new(Math.Max(milliseconds ?? 0, 0) / 1000.0)];
    }
}
