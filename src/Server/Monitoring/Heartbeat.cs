using System.Diagnostics;
using Logherd.Consumers.Amqp;
using Logherd.Features.Status;
using Logherd.Server.Settings;
using Microsoft.Extensions.Logging;

namespace Logherd.Server.Monitoring;

/// <summary>Keeps this process's row in <c>processes</c> fresh, so that any other can tell who is alive.</summary>
internal sealed class Heartbeat(
    Database database, Roles ownRoles, ILogger<Heartbeat> log, AmqpConsumer? consumer = null)
    : PeriodicService("heartbeat", log)
{
    private static readonly Roles[] ListedRoles = [Roles.Api, Roles.Consumer, Roles.Worker];
    private static readonly TimeSpan BeatInterval = Backlog.Silence / 3;
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MaxShutdownWait = TimeSpan.FromSeconds(1);

    private readonly string _id = Guid.NewGuid().ToString("N");
    private readonly Stopwatch _sinceBeat = new();
    private bool? _wasConsuming;

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);

        // If the database is away, the row goes stale by itself.
        using var timeout = new CancellationTokenSource(MaxShutdownWait);
        Task removal = database.WriteAsync(
            session => session.ExecuteAsync("DELETE FROM processes WHERE id = @id", new { id = _id }), timeout.Token);
        await removal.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>It looks more often than it beats, so that a change in the broker's state is told at once.</summary>
    protected override async Task<TimeSpan> RunOnceAsync(CancellationToken ct)
    {
        var isConsuming = consumer?.IsConsuming;
        if (!_sinceBeat.IsRunning || _sinceBeat.Elapsed >= BeatInterval || isConsuming != _wasConsuming)
        {
            await database.WriteAsync(session => BeatAsync(session, isConsuming), ct);
            _wasConsuming = isConsuming;
            _sinceBeat.Restart();
        }

        return PollInterval;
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
        var roles = string.Join(',', ListedRoles.Where(role => ownRoles.HasFlag(role))).ToLowerInvariant();
        var forgottenBefore = session.NowMinus(TimeSpan.FromDays(1));
        return session.ExecuteAsync(sql, new { id = _id, name, roles, isConsuming, session.Now, forgottenBefore });
    }
}
