using System.Diagnostics;
using Logherd.Consumers.Amqp;
using Logherd.Features.Status;
using Microsoft.Extensions.Logging;

namespace Logherd.Server.Monitoring;

/// <summary>Keeps this process's row in <c>processes</c> fresh, so that any other can tell who is alive.</summary>
/// <param name="database">Holds the rows.</param>
/// <param name="roles">With commas between them.</param>
/// <param name="consumer">Null unless the process takes events from a broker.</param>
/// <param name="log">Takes its failures.</param>
internal sealed class Heartbeat(Database database, string roles, AmqpConsumer? consumer, ILogger<Heartbeat> log)
    : PersistentService("heartbeat", log)
{
    private static readonly TimeSpan Interval = Backlog.Silence / 3;
    private static readonly TimeSpan MaxShutdownWait = TimeSpan.FromSeconds(1);

    private readonly string _id = Guid.NewGuid().ToString("N");

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);

        // If the database is away, the row goes stale by itself.
        using var patience = new CancellationTokenSource(MaxShutdownWait);
        Task farewell = database.WriteAsync(
            session => session.ExecuteAsync("DELETE FROM processes WHERE id = @id", new { id = _id }), patience.Token);
        await farewell.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    protected override async Task RunAsync(CancellationToken ct)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(500));
        while (true)
        {
            var isConsuming = consumer?.IsConsuming;
            await database.WriteAsync(session => BeatAsync(session, isConsuming), ct);
            var rested = Stopwatch.StartNew();
            while (rested.Elapsed < Interval && isConsuming == consumer?.IsConsuming)
            {
                await timer.WaitForNextTickAsync(ct);
            }
        }
    }

    private Task<int> BeatAsync(Session session, bool? isConsuming)
    {
        const string sql = """
            DELETE FROM processes WHERE seen_at < @forgottenBefore;
            INSERT INTO processes (id, name, roles, is_consuming, seen_at)
            VALUES (@id, @name, @roles, @isConsuming, @Now)
            ON CONFLICT (id) DO UPDATE SET is_consuming = excluded.is_consuming, seen_at = excluded.seen_at
            """;
        var name = $"{Environment.MachineName}:{Environment.ProcessId}";
        var forgottenBefore = session.Now - (long)TimeSpan.FromDays(1).TotalMilliseconds;
        return session.ExecuteAsync(sql, new { id = _id, name, roles, isConsuming, session.Now, forgottenBefore });
    }
}
