namespace Logherd.Features.Notifications;

/// <summary>Sends the messages that are due: those of different rules side by side, and those of one rule in turn.</summary>
internal sealed partial class Dispatcher(
    DeliveryQueue queue,
    IEnumerable<ITarget> targets,
    NotifyOptions options,
    ILogger<Dispatcher> log)
    : PersistentService("notification sender", log)
{
    /// <summary>At shutdown, a message under way gets this long to finish, so that it need not be sent twice.</summary>
    private static readonly TimeSpan ShutdownGrace = TimeSpan.FromSeconds(3);

    private readonly Dictionary<string, ITarget> _targets = targets.ToDictionary(target => target.Kind);
    private readonly List<Task> _inFlight = [];
    private readonly ILogger _log = log;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await base.ExecuteAsync(stoppingToken);
        await Task.WhenAll(_inFlight);
    }

    protected override async Task RunAsync(CancellationToken ct)
    {
        while (true)
        {
            var changed = queue.Changed.Next;
            _inFlight.RemoveAll(task => task.IsCompleted);
            if (await queue.TakeAsync(ct) is { } delivery)
            {
                _inFlight.Add(Task.Run(() => DeliverAsync(delivery, ct), CancellationToken.None));
            }
            else
            {
                await Signal.WaitAsync(changed, ct);
            }
        }
    }

    private async Task DeliverAsync(Delivery delivery, CancellationToken stopping)
    {
        try
        {
            var attempt = await TryAsync(delivery, stopping);
            await queue.RecordAsync(delivery, attempt);
            if (attempt.Status is DeliveryStatuses.Pending or DeliveryStatuses.Failed)
            {
                LogFailure(_log, delivery.Id, delivery.Rule.Target, delivery.Attempts, attempt.Detail);
            }

            if (delivery.Rule.Target is not (TargetKinds.Mail or TargetKinds.Webhook))
            {
                await Task.Delay(options.Pace, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            await queue.ReleaseAsync(delivery);
            queue.Changed.Raise();
        }
        catch (Exception fault)
        {
            LogUnrecorded(_log, delivery.Id, fault.GetBaseException().Message);
        }
    }

    private async Task<Attempt> TryAsync(Delivery delivery, CancellationToken stopping)
    {
        using var deadline = new CancellationTokenSource(options.Timeout);
        await using var onStopping = stopping.Register(() => deadline.CancelAfter(ShutdownGrace));
        try
        {
            return await _targets[delivery.Rule.Target].SendAsync(delivery, deadline.Token);
        }
        catch (DeliveryException ended)
        {
            return ended.Attempt;
        }
        catch (Exception) when (deadline.IsCancellationRequested)
        {
            return Attempt.TryAgain(stopping.IsCancellationRequested
                ? "The server stopped before there was an answer."
                : $"There was no answer within {options.Timeout.TotalSeconds} s.");
        }
        catch (Exception fault)
        {
            // The message of a fault that nobody foresaw could quote a URL or a header.
            return Attempt.TryAgain($"Sending failed with {fault.GetType().Name}.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "Delivery {Id} ({Target}) failed on try {Attempts}: {Detail}")]
    private static partial void LogFailure(ILogger log, long id, string target, long attempts, string? detail);

    [LoggerMessage(LogLevel.Warning, "The outcome of delivery {Id} could not be stored, so it may be sent again: {Cause}")]
    private static partial void LogUnrecorded(ILogger log, long id, string cause);
}
