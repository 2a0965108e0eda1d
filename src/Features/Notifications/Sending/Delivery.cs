namespace Logherd.Features.Notifications;

/// <summary>A message that one sender has taken, with its rule as that is now.</summary>
/// <param name="Id">Its row.</param>
/// <param name="MessageId">The same on each try, so that a receiver can tell a repeat.</param>
/// <param name="Destination">For a mail, its one recipient.</param>
/// <param name="Payload">The notification as JSON.</param>
/// <param name="Attempts">This one included.</param>
internal sealed record Delivery(long Id, string MessageId, string Destination, string Payload, long Attempts)
{
    public NotificationRule Rule { get; init; } = null!;

    public ILeasedRow RuleLease { get; init; } = null!;

    public Notification Notification => field ??= Json.Read<Notification>(Payload)!;
}

/// <summary>What became of one try.</summary>
/// <param name="Status">Pending means that trying again may help.</param>
/// <param name="Detail">For the delivery log. It must hold no secret.</param>
internal sealed record Attempt(string Status, string? Detail)
{
    /// <summary>How long the target wants to be left alone.</summary>
    public TimeSpan? Pause { get; init; }

    public static Attempt Sent(string detail) => new(DeliveryStatuses.Sent, detail);

    public static Attempt Skipped(string why) => new(DeliveryStatuses.Skipped, why);

    public static Attempt Failed(string why) => new(DeliveryStatuses.Failed, why);

    public static Attempt TryAgain(string why) => new(DeliveryStatuses.Pending, why);
}

/// <summary>Ends a try from inside a target.</summary>
internal sealed class DeliveryException(Attempt attempt) : Exception(attempt.Detail)
{
    public Attempt Attempt => attempt;
}

/// <summary>A kind of place that notifications go to.</summary>
internal interface ITarget
{
    /// <summary>One of <see cref="TargetKinds"/>.</summary>
    string Kind { get; }

    /// <exception cref="DeliveryException">The try ended early.</exception>
    Task<Attempt> SendAsync(Delivery delivery, CancellationToken ct);
}
