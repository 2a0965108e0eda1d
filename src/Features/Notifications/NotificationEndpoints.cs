using Microsoft.AspNetCore.Http.HttpResults;

namespace Logherd.Features.Notifications;

internal static class NotificationEndpoints
{
    public static void MapNotificationWrites(this IEndpointRouteBuilder routes)
    {
        var project = routes.MapGroup(AccessRules.ProjectRoute).RequireProject(Role.Admin).WithTags("Notifications");
        project.MapPost("/notification_rules", Add)
            .Describe("Add a rule that says whom to tell, and when")
            .WithJsonBody<NotificationRuleRequest>();
        project.MapPatch("/notification_rules/{id:long}", Change)
            .Describe("Change the fields of a rule that are given")
            .WithJsonBody<NotificationRuleRequest>();
        project.MapDelete("/notification_rules/{id:long}", Remove).Describe("Remove a rule; its deliveries stay in the log");
        project.MapPost("/notification_rules/{id:long}/test", Test)
            .Describe("Queue a test message, which is tried once")
            .WithParameter("to", "For mail, an address to use in place of the rule's.");
        project.MapPost("/deliveries/{id:long}/resend", Resend).Describe("Queue a message again");
    }

    private static async Task<Created<NotificationRuleView>> Add([AsParameters] ProjectWrite request, TargetPolicy policy)
    {
        var input = new NotificationRuleInput(await request.ReadJsonAsync(), policy);
        var rule = await request.WriteAsync(
            (session, project) => new NotificationRuleWriter(session, project).AddAsync(input, request.Caller.Name));
        return TypedResults.Created((string?)null, rule);
    }

    private static async Task<Ok<NotificationRuleView>> Change(long id, [AsParameters] ProjectWrite request, TargetPolicy policy)
    {
        var input = new NotificationRuleInput(await request.ReadJsonAsync(), policy);
        return TypedResults.Ok(
            await request.WriteAsync((session, project) => new NotificationRuleWriter(session, project).ChangeAsync(id, input)));
    }

    private static async Task<Ok<NotificationRuleView>> Remove(long id, [AsParameters] ProjectWrite request) =>
        TypedResults.Ok(
            await request.WriteAsync((session, project) => new NotificationRuleWriter(session, project).RemoveAsync(id)));

    private static async Task<Accepted<QueuedDeliveries>> Test(
        long id, [AsParameters] ProjectWrite request, TargetPolicy policy, PublicAddress address)
    {
        var http = request.Context.Request;
        http.Query.AllowOnly("to");
        var queued = await request.WriteAsync((session, project) =>
            new ManualDeliveries(session, project, policy).TestAsync(id, http.Query.Text("to"), address.For(http)));
        return TypedResults.Accepted((string?)null, queued);
    }

    private static async Task<Accepted<QueuedDeliveries>> Resend(long id, [AsParameters] ProjectWrite request, TargetPolicy policy)
    {
        var queued = await request.WriteAsync(
            (session, project) => new ManualDeliveries(session, project, policy).ResendAsync(id));
        return TypedResults.Accepted((string?)null, queued);
    }
}
