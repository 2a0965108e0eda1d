namespace Logherd.Features.Notifications;

internal static class NotificationsFeature
{
    public static void AddNotifications(this IServiceCollection services)
    {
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

    public static void MapNotifications(this IEndpointRouteBuilder routes)
    {
        routes.MapNotificationLists();
        routes.MapNotificationWrites();
    }
}
