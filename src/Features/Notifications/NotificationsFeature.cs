namespace Logherd.Features.Notifications;

internal static class NotificationsFeature
{
    public static void AddNotifications(this IServiceCollection services)
    {
    }

    public static void MapNotifications(this IEndpointRouteBuilder routes)
    {
        routes.MapNotificationLists();
        routes.MapNotificationWrites();
    }
}
