using System.Text.Json;
using Logherd.Features.Projects;

namespace Logherd.Features.Notifications;

/// <summary>The deliveries that a request has put in the queue.</summary>
internal sealed record QueuedDeliveries(IReadOnlyList<long> DeliveryIds);

/// <summary>What has been sent, and what an admin queues by hand: a test, or a message again.</summary>
internal sealed class DeliveryLog(Database database, TargetPolicy policy)
{
    private static readonly ListDefinition<LoggedDelivery> DeliveryList = new("deliveries", "id DESC")
    {
        ProjectColumn = "project_id",
    };

    public Listing<LoggedDelivery> List(string project) =>
        DeliveryList.In(database, ProjectRegistry.OfProject(project));

    public async Task<DeliveryDetails> GetAsync(string project, long id, CancellationToken ct) =>
        await List(project).Where(delivery => delivery.Id, id).FirstOrDefaultAsync(ct) is { } found
            ? new DeliveryDetails(found)
            : throw ProblemException.NotFound("None of the deliveries has this id.");

    /// <summary>Tests a rule, which may be off. For mail, <c>to</c> takes the place of the rule's addresses.</summary>
    public Task<QueuedDeliveries> TestAsync(
        string project, long ruleId, string? to, string serverUrl, CancellationToken ct) =>
        database.WriteAsync(project, (session, locked) => TestAsync(session, locked, ruleId, to, serverUrl), ct);

    /// <summary>One that is still waiting is tried at once. Any other is queued as a new delivery.</summary>
    public Task<QueuedDeliveries> ResendAsync(string project, long id, CancellationToken ct) =>
        database.WriteAsync(project, (session, locked) => ResendAsync(session, locked, id), ct);

    private async Task<QueuedDeliveries> TestAsync(
        Session session, Project project, long ruleId, string? to, string serverUrl)
    {
        var rule = await NotificationRules.RequireAsync(session, project, ruleId);
        var notification = new Notification
        {
            Type = NotificationTypes.Test,
            Project = project.Name,
            Summary = $"A test of notification rule {rule.Id}",
            Url = $"{serverUrl}/projects/{project.Name}",
        };
        var ids = new List<long>();
        foreach (var recipient in RecipientsOfTest(rule, to))
        {
            ids.Add(await new Deliveries(session, rule).AddAsync(notification, recipient));
        }

        return new QueuedDeliveries(ids);
    }

    private static async Task<QueuedDeliveries> ResendAsync(Session session, Project project, long id)
    {
        var old = await DeliveryList.FindAsync(session, ListScope.WithId(project, "id", id))
            ?? throw project.NotFound($"delivery with the id {id}");
        if (old.Status == DeliveryStatuses.Pending)
        {
            const string hurry =
                "UPDATE deliveries SET due_at = @Now, detail = NULL WHERE id = @id AND status = 'pending'";
            await session.ExecuteAsync(hurry, new { id, session.Now });
            return new QueuedDeliveries([id]);
        }

        var rule = await NotificationRule.FindAsync(session, project.Id, old.RuleId)
            ?? throw ProblemException.Conflict($"The rule of delivery {id} has been removed.");
        var notification = old.Payload.Deserialize<Notification>(Json.Options)!;
        await RefuseIfReplacedAsync(session, id, rule, notification);
        var recipient = rule.Target == TargetKinds.Mail
            ? MailAddresses.Find(old.Destination)
                ?? throw ProblemException.Conflict($"Delivery {id} has no address to go to.")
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
    private static async Task RefuseIfReplacedAsync(
        Session session, long id, NotificationRule rule, Notification notification)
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
}
