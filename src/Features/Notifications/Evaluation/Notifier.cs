namespace Logherd.Features.Notifications;

/// <summary>Follows the outbox, puts the pushes that changed to their projects' rules, and queues what those say.</summary>
internal sealed class Notifier(
    Database database,
    DeliveryQueue deliveries,
    NotifyOptions options,
    PublicAddress address,
    ILogger<Notifier> log)
    : PeriodicService("notifier", log)
{
    private const int EventBatchSize = 2000;
    private const int PushBatchSize = 50;

    /// <summary>It does not wake for each event: a batch costs ingest no more than one event would.</summary>
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private readonly EventCursor _cursor = new(database, NotificationRule.CursorName);

    /// <summary>Reads a batch of events, and examines a batch of the pushes that are due.</summary>
    /// <returns>Whether more is waiting.</returns>
    public async Task<bool> WorkAsync(CancellationToken ct)
    {
        var eventCount = await _cursor.HandleNextAsync(EventBatchSize, WatchAsync, ct);
        var pushCount = 0;
        while (pushCount < PushBatchSize && await EvaluateNextAsync(ct))
        {
            pushCount++;
        }

        return eventCount == EventBatchSize || pushCount == PushBatchSize;
    }

    protected override async Task<TimeSpan> RunOnceAsync(CancellationToken ct) =>
        await database.ReadAsync(NotificationRule.AnyEnabledAsync, ct) && await WorkAsync(ct)
            ? TimeSpan.Zero
            : Interval;

    private async Task WatchAsync(List<StoredEvent> events, CancellationToken ct)
    {
        var changed = await database.ReadAsync(session => ChangedPushes.FindAsync(session, events), ct);
        if (changed.WithNews.Count + changed.WithAlerts.Count > 0)
        {
            await database.WriteAsync(changed.WatchAsync, ct);
        }
    }

    private async Task<bool> EvaluateNextAsync(CancellationToken ct)
    {
        var watched = await database.ReadAsync(WatchedPush.Queue.AnyDueAsync, ct)
            ? await database.WriteAsync(session => WatchedPush.Queue.TakeAsync<WatchedPush>(session), ct)
            : null;
        if (watched is null)
        {
            return false;
        }

        var decision = await database.ReadAsync(
            session => PushEvaluation.RunAsync(session, watched, options, address.Default), ct);
        await database.WriteAsync(session => decision.StoreAsync(session, watched), ct);
        deliveries.Changed.Raise();
        return true;
    }
}
