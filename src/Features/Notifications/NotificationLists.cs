using Logherd.Features.Metrics;
using Logherd.Features.Pushes;

namespace Logherd.Features.Notifications;

/// <summary>Rules and their deliveries. They name people and hosts, so only a project's admins may read them.</summary>
internal static class NotificationLists
{
    /// <summary>The endpoint and the secret are no fields, so that not even a filter can probe them.</summary>
    public static readonly ListDefinition Rules = new(
        "notification_rules",
        "notification_rules",
        [
            ListField.Id("id"),
            new("when", "occasion"),
            new("branches", "branches", FieldType.Json),
            new("jobs", "jobs", FieldType.Json),
            new("target", "target"),
            new("destination", "destination"),
            new("to", "recipients", FieldType.Json),
            new("authors", "mails_authors", FieldType.Boolean),
            new("repository", "repository"),
            new("context", "context"),
            new("max_per_hour", "max_per_hour", FieldType.Integer),
            new("enabled", "is_enabled", FieldType.Boolean),
            new("created_by", "created_by"),
            new("created_at", "created_at", FieldType.Time),
        ],
        "id")
    {
        ProjectColumn = "project_id",
    };

    public static readonly ListDefinition Deliveries = new(
        "deliveries",
        "deliveries",
        [
            ListField.Id("id"),
            new("rule_id", "rule_id", FieldType.Integer),
            new("target", "target"),
            new("destination", "destination"),
            PushLists.RevisionField("push_id") with { Sql = "revision" },
            new("summary", "summary"),
            new("status", "status"),
            new("detail", "detail"),
            new("attempts", "attempts", FieldType.Integer),
            new("message_id", "message_id"),
            new("created_at", "created_at", FieldType.Time),
            new("attempted_at", "attempted_at", FieldType.Time),
            new("next_attempt_at", "CASE WHEN status = 'pending' THEN due_at END", FieldType.Time),
        ],
        "id DESC")
    {
        ProjectColumn = "project_id",
    };

    private static readonly ListDefinition WholeDeliveries =
        Deliveries with { Fields = [.. Deliveries.Fields, new("notification", "payload", FieldType.Json)] };

    public static void MapNotificationLists(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Admin).WithTags("Notifications");
        project.MapList("/notification_rules", Rules, OfProjectAsync).Describe("Notification rules, without their secrets");
        project.MapItem("/notification_rules/{id:long}", Rules, WithIdAsync).Describe("One notification rule");
        project.MapList("/deliveries", Deliveries, OfProjectAsync).Describe("The delivery log, latest first");
        project.MapItem("/deliveries/{id:long}", WholeDeliveries, WithIdAsync).Describe("One delivery, with what it says");
    }

    private static async Task<ListScope> OfProjectAsync(HttpContext context, Session session)
    {
        var name = context.RouteText("project");
        var project = await Project.FindAsync(session, name) ?? throw ProblemException.NotFound($"There is no project '{name}'.");
        return new ListScope(project.Id);
    }

    private static async Task<ListScope> WithIdAsync(HttpContext context, Session session) =>
        await OfProjectAsync(context, session) with { Condition = "id = @id", Parameters = new { id = context.RouteId() } };
}
