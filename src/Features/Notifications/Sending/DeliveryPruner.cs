namespace Logherd.Features.Notifications;

/// <summary>Removes old rows from the delivery log, but never a message that is still to be sent.</summary>
internal sealed class DeliveryPruner(Database database, ILogger<DeliveryPruner> log)
    : PeriodicService("delivery pruner", log)
{
    public static readonly TimeSpan KeptFor = TimeSpan.FromDays(30);

    private const int BatchSize = 500;
    private static readonly TimeSpan Interval = TimeSpan.FromHours(1);

    protected override async Task<TimeSpan> RunOnceAsync(CancellationToken ct) =>
        await database.WriteAsync(PruneOldestAsync, ct) == BatchSize ? TimeSpan.Zero : Interval;

    private static Task<int> PruneOldestAsync(Session session)
    {
        const string sql = """
            DELETE FROM deliveries
            WHERE id IN (SELECT id FROM deliveries WHERE status <> 'pending' ORDER BY id LIMIT @BatchSize) AND created_at < @before
            """;
        return session.ExecuteAsync(sql, new { BatchSize, before = session.NowMinus(KeptFor) });
    }
}
