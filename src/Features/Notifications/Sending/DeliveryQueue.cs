namespace Logherd.Features.Notifications;

/// <summary>
/// The delivery table as a queue. A sender leases a rule, and not a message: so each target gets one request at a time from
/// all processes together, and a slow one ties up only its own rule.
/// </summary>
internal sealed class DeliveryQueue(Database database, NotifyOptions options)
{
    public const int MaxAttempts = 15;

    /// <summary>A message waits behind earlier ones about its push, so that a correction never comes first.</summary>
    private const string IsDue = """
        deliveries.status = 'pending' AND deliveries.due_at <= @Now AND NOT EXISTS (
            SELECT 1
            FROM deliveries AS earlier
            WHERE earlier.status = 'pending' AND earlier.rule_id = deliveries.rule_id AND earlier.push_id = deliveries.push_id
                AND earlier.id < deliveries.id AND (earlier.target <> 'mail' OR earlier.destination = deliveries.destination))
        """;

    public static readonly Backoff Retries = new(TimeSpan.FromSeconds(10), TimeSpan.FromHours(1));

    private static readonly TimeSpan MaxPause = TimeSpan.FromHours(6);
    private static readonly TimeSpan LeaseMargin = TimeSpan.FromSeconds(30);

    private readonly LeasedQueue _rules = new("notification_rules", "id", options.Timeout + LeaseMargin)
    {
        DueColumn = "busy_until",
        Where = $"resume_at <= @Now AND id IN (SELECT rule_id FROM deliveries WHERE {IsDue})",
        OrderBy = "id",
        Returning = "id, project_id",
    };

    /// <summary>Raised when this process has queued messages or freed a rule.</summary>
    public Signal Changed { get; } = new();

    public async Task<Delivery?> TakeAsync(CancellationToken ct) =>
        await database.ReadAsync(_rules.AnyDueAsync, ct) ? await database.WriteAsync(TakeAsync, ct) : null;

    /// <summary>Logs how a try went, and sets the time of the next if there is to be one.</summary>
    public Task RecordAsync(Delivery delivery, Attempt attempt)
    {
        // A message that was skipped while it was under way is not brought back by its failure.
        const string sql = """
            UPDATE deliveries
            SET status = @status, detail = @Detail, due_at = @dueAt, attempted_at = @Now
            WHERE id = @Id AND (status = 'pending' OR @status = 'sent')
            """;
        var isLast = delivery.Attempts >= MaxAttempts || delivery.Notification.Type == NotificationTypes.Test;
        var status = attempt.Status == DeliveryStatuses.Pending && isLast ? DeliveryStatuses.Failed : attempt.Status;
        return database.WriteAsync(RecordInSessionAsync, CancellationToken.None);

        async Task RecordInSessionAsync(Session session)
        {
            var pause = Math.Clamp(attempt.Pause?.TotalMilliseconds ?? 0, 0, MaxPause.TotalMilliseconds);
            if (pause > 0)
            {
                await PauseAsync(session, delivery.Rule, session.Now + (long)pause);
            }

            var dueAt = session.Now + (long)Math.Max(pause, Retries.DelayAfter(delivery.Attempts).TotalMilliseconds);
            await session.ExecuteAsync(sql, new { delivery.Id, status, attempt.Detail, dueAt, session.Now });
        }
    }

    /// <summary>Lets the rule's next message be taken.</summary>
    public Task ReleaseAsync(Delivery delivery) => database.WriteAsync(
        session => _rules.ReleaseAsync(session, delivery.RuleLease, dueAt: 0), CancellationToken.None);

    /// <summary>A rate limit is on the token or the URL, which several rules may share.</summary>
    private static Task<int> PauseAsync(Session session, NotificationRule rule, long until)
    {
        const string sql = """
            UPDATE notification_rules
            SET resume_at = @until
            WHERE endpoint = @Endpoint AND COALESCE(secret, '') = @secret AND resume_at < @until
            """;
        return session.ExecuteAsync(sql, new { rule.Endpoint, secret = rule.Secret ?? "", until });
    }

    private async Task<Delivery?> TakeAsync(Session session)
    {
        const string takeMessage = $"""
            UPDATE deliveries
            SET attempts = attempts + 1, destination = CASE WHEN target = 'mail' THEN destination ELSE @Destination END
            WHERE id = (SELECT id FROM deliveries WHERE rule_id = @Id AND {IsDue} ORDER BY due_at, id LIMIT 1)
            RETURNING id, message_id, destination, payload, attempts
            """;
        if (await _rules.TakeAsync<LeasedRule>(session) is not { } leased)
        {
            return null;
        }

        var rule = (await NotificationRule.FindAsync(session, leased.ProjectId, leased.Id))!;
        if (await session.FindAsync<Delivery>(takeMessage, new { rule.Id, rule.Destination, session.Now }) is { } delivery)
        {
            return delivery with { Rule = rule, RuleLease = leased };
        }

        // Another process sent the message, and gave the rule back, while we were looking.
        await _rules.ReleaseAsync(session, leased, dueAt: 0);
        return null;
    }

    private sealed record LeasedRule(string Lease, long Id, long ProjectId) : ILeasedRow
    {
        public object Key => Id;
    }
}
