namespace Logherd.Features.Notifications;

internal static class DeliveryStatuses
{
    public const string Pending = "pending";
    public const string Sent = "sent";
    public const string Failed = "failed";

    /// <summary>It was held back on purpose, or had nowhere to go. Its detail says why.</summary>
    public const string Skipped = "skipped";
}

/// <summary>Adds one rule's messages to the queue, and takes them out. The caller holds the project's lock.</summary>
internal sealed class Deliveries(Session session, NotificationRule rule)
{
    /// <param name="notification">What to say.</param>
    /// <param name="recipient">The one address of a mail. Null for other targets.</param>
    /// <param name="whySkipped">If given, the message is only logged.</param>
    /// <returns>The delivery's id.</returns>
    public Task<long> AddAsync(Notification notification, string? recipient, string? whySkipped = null)
    {
        const string sql = """
            INSERT INTO deliveries (project_id, rule_id, push_id, revision, message_id, target, destination, summary,
                payload, status, detail, due_at, created_at)
            VALUES (@ProjectId, @ruleId, @pushId, @revision, @messageId, @Target, @destination, @Summary,
                @payload, @status, @whySkipped, @Now, @Now)
            RETURNING id
            """;
        var parameters = new
        {
            rule.ProjectId,
            ruleId = rule.Id,
            pushId = notification.Push?.Id,
            revision = notification.Push?.Revision,
            messageId = Guid.NewGuid().ToString("N"),
            rule.Target,
            destination = recipient ?? rule.Destination,
            notification.Summary,
            payload = Json.Write(notification),
            status = whySkipped is null ? DeliveryStatuses.Pending : DeliveryStatuses.Skipped,
            whySkipped,
            session.Now,
        };
        return session.FindAsync<long>(sql, parameters);
    }

    /// <summary>Gives up the messages that are still waiting: all, or those about one push.</summary>
    public Task SkipPendingAsync(string why, long? pushId = null)
    {
        var sql = $"""
            UPDATE deliveries
            SET status = 'skipped', detail = @why
            WHERE rule_id = @Id AND status = 'pending' {(pushId is null ? "" : "AND push_id = @pushId")}
            """;
        return session.ExecuteAsync(sql, new { rule.Id, why, pushId });
    }
}
