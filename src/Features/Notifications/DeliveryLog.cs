namespace Logherd.Features.Notifications;

/// <summary>The deliveries that a request has put in the queue.</summary>
internal sealed record QueuedDeliveries(IReadOnlyList<long> DeliveryIds);

/// <summary>Queues what an admin asks for: a test, or a message again. The caller holds the project's lock.</summary>
internal sealed class ManualDeliveries(Session session, Project project, TargetPolicy policy)
{
    private readonly NotificationRuleWriter _rules = new(session, project);

    /// <param name="ruleId">The rule, which may be off.</param>
    /// <param name="to">For mail, takes the place of the rule's addresses.</param>
    /// <param name="address">Our own, for the link.</param>
    public async Task<QueuedDeliveries> TestAsync(long ruleId, string? to, string address)
    {
        var rule = await _rules.RequireAsync(ruleId);
        var notification = new Notification
        {
            Type = NotificationTypes.Test,
            Project = project.Name,
            Summary = $"A test of notification rule {rule.Id}",
            Url = $"{address}/projects/{project.Name}",
        };
        var ids = new List<long>();
        foreach (var recipient in RecipientsOfTest(rule, to))
        {
            ids.Add(await new Deliveries(session, rule).AddAsync(notification, recipient));
        }

        return new QueuedDeliveries(ids);
    }

    /// <summary>One that is still waiting is tried at once. Any other is queued as a new delivery.</summary>
    public async Task<QueuedDeliveries> ResendAsync(long id)
    {
        const string find = """
            SELECT rule_id, destination, payload, status FROM deliveries WHERE project_id = @projectId AND id = @id
            """;
        var old = await session.FindAsync<LoggedDelivery>(find, new { projectId = project.Id, id })
            ?? throw ProblemException.NotFound($"The project '{project.Name}' has no delivery with the id {id}.");
        if (old.Status == DeliveryStatuses.Pending)
        {
            const string hurry = "UPDATE deliveries SET due_at = @Now, detail = NULL WHERE id = @id AND status = 'pending'";
            await session.ExecuteAsync(hurry, new { id, session.Now });
            return new QueuedDeliveries([id]);
        }

        var rule = await NotificationRule.FindAsync(session, project.Id, old.RuleId)
            ?? throw ProblemException.Conflict($"The rule of delivery {id} has been removed.");
        var notification = Json.Read<Notification>(old.Payload)!;
        await RefuseIfReplacedAsync(id, rule, notification);
        var recipient = rule.Target == TargetKinds.Mail
            ? MailAddresses.Find(old.Destination) ?? throw ProblemException.Conflict($"Delivery {id} has no address to go to.")
            : null;
        return new QueuedDeliveries([await new Deliveries(session, rule).AddAsync(notification, recipient)]);
    }

    private string?[] RecipientsOfTest(NotificationRule rule, string? to)
    {
        if (rule.Target != TargetKinds.Mail)
        {
            return to is null ? [null] : throw new InvalidFieldException("to", "applies only to mail");
        }

        if (to is null)
        {
            return NotificationRule.ListOf(rule.Recipients) is { Length: > 0 } recipients
                ? [.. recipients]
                : throw new InvalidFieldException("to", "is required, since the rule mails only a push's authors");
        }

        var address = MailAddresses.Find(to) ?? throw new InvalidFieldException("to", "must be a mail address");
        return policy.ObjectionToRecipient(address) is { } objection
            ? throw new InvalidFieldException("to", $"cannot be used: {objection}")
            : [address];
    }

    /// <summary>An old status or comment would take the place of the present one.</summary>
    private async Task RefuseIfReplacedAsync(long id, NotificationRule rule, Notification notification)
    {
        const string sql = "SELECT MAX(id) FROM deliveries WHERE rule_id = @ruleId AND push_id = @pushId";
        if (rule.UpdatesInPlace && notification.Push is { } push)
        {
            var latest = await session.FindAsync<long>(sql, new { ruleId = rule.Id, pushId = push.Id });
            if (latest != id)
            {
                throw ProblemException.Conflict($"Delivery {latest} has replaced delivery {id}. Send that one again.");
            }
        }
    }

    private sealed record LoggedDelivery(long RuleId, string Destination, string Payload, string Status);
}
