using System.ComponentModel;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Notifications;

internal static class NotificationsFeature
{
    public static void AddNotifications(this IServiceCollection services)
    {
        services.AddSingleton<NotificationRules>();
        services.AddSingleton<DeliveryLog>();
        services.AddSingleton<DeliveryQueue>();
        services.AddSingleton<TargetHttp>();
        services.AddSingleton<ITarget, MailTarget>();
        services.AddSingleton<ITarget, WebhookTarget>();
        services.AddSingleton<ITarget, SlackTarget>();
        services.AddSingleton<ITarget, GitHubStatusTarget>();
        services.AddSingleton<ITarget, GitHubCommentTarget>();
        services.AddWorker<Notifier>();
        services.AddWorker<Dispatcher>();
        services.AddWorker<DeliveryPruner>();
    }

    /// <summary>Rules and their deliveries name people and hosts, so only a project's admins may read them.</summary>
    public static void MapNotifications(this IEndpointRouteBuilder routes)
    {
        var admin = routes.MapProjectGroup(Role.Admin, "Notifications");
        admin.MapList("/notification_rules", ListRules).Describe("Notification rules, without their secrets");
        admin.MapPost("/notification_rules", Add).Describe("Add a rule that says whom to tell, and when");

        var rule = admin.MapGroup("/notification_rules/{id:long}");
        rule.MapGet("", GetRule).Describe("One notification rule");
        rule.MapPatch("", Change).Describe("Change the fields of a rule that are given");
        rule.MapDelete("", Remove).Describe("Remove a rule; its deliveries stay in the log");
        rule.MapPost("/test", Test).Describe("Queue a test message, which is tried once");

        admin.MapList("/deliveries", ListDeliveries).Describe("The delivery log, latest first");
        admin.MapGet("/deliveries/{id:long}", GetDelivery).Describe("One delivery, with what it says");
        admin.MapPost("/deliveries/{id:long}/resend", Resend).Describe("Queue a message again");
    }

    private static Listing<RuleSummary> ListRules(string project, NotificationRules rules) => rules.List(project);

    private static async Task<Created<RuleSummary>> Add(
        string project, RuleChange wanted, Caller by, NotificationRules rules, CancellationToken ct) =>
        TypedResults.Created((string?)null, await rules.AddAsync(project, wanted, by, ct));

    private static Task<RuleSummary> GetRule(string project, long id, NotificationRules rules, CancellationToken ct) =>
        rules.GetAsync(project, id, ct);

    private static Task<RuleSummary> Change(
        string project, long id, RuleChange change, NotificationRules rules, CancellationToken ct) =>
        rules.ChangeAsync(project, id, change, ct);

    private static Task<RuleSummary> Remove(string project, long id, NotificationRules rules, CancellationToken ct) =>
        rules.RemoveAsync(project, id, ct);

    private static async Task<Accepted<QueuedDeliveries>> Test(
        string project,
        long id,
        TestParameters test,
        HttpRequest request,
        PublicAddress address,
        DeliveryLog log,
        CancellationToken ct) =>
        TypedResults.Accepted((string?)null, await log.TestAsync(project, id, test.To, address.For(request), ct));

    private static Listing<LoggedDelivery> ListDeliveries(string project, DeliveryLog log) => log.List(project);

    private static Task<DeliveryDetails> GetDelivery(string project, long id, DeliveryLog log, CancellationToken ct) =>
        log.GetAsync(project, id, ct);

    private static async Task<Accepted<QueuedDeliveries>> Resend(
        string project, long id, DeliveryLog log, CancellationToken ct) =>
        TypedResults.Accepted((string?)null, await log.ResendAsync(project, id, ct));

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
    internal sealed record TestParameters(
        [Description("For mail, an address to use in place of the rule's.")] string? To)
        : IQueryParameters<TestParameters>;
}
