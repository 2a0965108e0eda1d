namespace Logherd.Features.Notifications;

/// <summary>What one rule says, and what to remember so that it does not say it again.</summary>
internal sealed record RuleMessage(NotificationRule Rule, Notification Notification)
{
    public string? Summary { get; init; }

    public IReadOnlyList<long> AlertIds { get; init; } = [];
}

/// <summary>What came of examining a push. It is stored in one transaction, and only by the holder of the lease.</summary>
internal sealed class Decision
{
    private const int MaxAuthorsMailed = 20;
    private static readonly long Hour = (long)TimeSpan.FromHours(1).TotalMilliseconds;

    public List<RuleMessage> Messages { get; } = [];

    /// <summary>When to look at the push again. Null when no rule is waiting for anything.</summary>
    public long? AgainAt { get; set; }

    /// <summary>The ids of other pushes to look at.</summary>
    public List<long> Dependents { get; } = [];

    public async Task StoreAsync(Session session, WatchedPush watched)
    {
        if (Messages.Count > 0)
        {
            await Project.LockAsync(session, watched.Project);
        }

        if (!await watched.ReleaseAsync(session, AgainAt))
        {
            return;
        }

        await WatchedPush.AddAsync(session, Dependents, hasNews: false);
        foreach (var message in Messages)
        {
            // The rule may have been removed or turned off since it was read.
            if (await NotificationRule.FindAsync(session, message.Rule.ProjectId, message.Rule.Id) is { IsEnabled: true } rule)
            {
                await RememberAsync(session, watched.PushId, message);
                await QueueAsync(session, rule, message.Notification);
            }
        }
    }

    private static async Task RememberAsync(Session session, long pushId, RuleMessage message)
    {
        const string sql = """
            INSERT INTO told_pushes (push_id, rule_id, gist)
            VALUES (@pushId, @Id, @Summary)
            ON CONFLICT (push_id, rule_id) DO UPDATE SET gist = excluded.gist
            """;
        if (message.Summary is not null)
        {
            await session.ExecuteAsync(sql, new { pushId, message.Rule.Id, message.Summary });
        }

        await session.InsertAsync(
            RowBatch.Of("told_alerts", message.AlertIds).Integer("alert_id", id => id).Integer("rule_id", _ => message.Rule.Id));
    }

    /// <summary>Each recipient of a mail gets a delivery of their own, so that one bad address costs the others nothing.</summary>
    private static async Task QueueAsync(Session session, NotificationRule rule, Notification notification)
    {
        var deliveries = new Deliveries(session, rule);
        if (rule.UpdatesInPlace)
        {
            await deliveries.SkipPendingAsync("A later message about the push has replaced it.", notification.Push!.Id);
        }

        List<string?> recipients = rule.Target == TargetKinds.Mail ? [.. RecipientsOf(rule, notification.Push!)] : [null];
        if (recipients.Count == 0)
        {
            await deliveries.AddAsync(notification, recipient: null, "None of the push's authors has a mail address.");
        }

        foreach (var recipient in recipients)
        {
            await deliveries.AddAsync(notification, recipient, await FindExcessAsync(session, rule, recipient));
        }
    }

    private static IEnumerable<string> RecipientsOf(NotificationRule rule, NotifiedPush push)
    {
        var authors = (rule.MailsAuthors ? push.Authors : [])
            .Select(MailAddresses.Find)
            .OfType<string>()
            .Where(address => !address.Replace("-", "").Contains("noreply", StringComparison.OrdinalIgnoreCase))
            .Take(MaxAuthorsMailed);
        return NotificationRule.ListOf(rule.Recipients).Union(authors, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Why one more message would be too many. Null if it would not.</summary>
    private static async Task<string?> FindExcessAsync(Session session, NotificationRule rule, string? recipient)
    {
        const string sql = """
            SELECT COUNT(*)
            FROM deliveries
            WHERE rule_id = @Id AND created_at > @since AND destination = @destination AND status <> 'skipped'
                AND push_id IS NOT NULL
            """;
        var parameters = new { rule.Id, since = session.Now - Hour, destination = recipient ?? rule.Destination };
        return rule.MaxPerHour is { } limit && await session.FindAsync<long>(sql, parameters) >= limit
            ? $"The rule's max_per_hour of {limit} was reached."
            : null;
    }
}
