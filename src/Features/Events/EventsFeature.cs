namespace Logherd.Features.Events;

internal static class EventsFeature
{
    public static void AddEvents(this IServiceCollection services, bool isBrokerUsed)
    {
        services.AddSingleton<EventStream>();
        services.AddWorker(provider => ActivatorUtilities.CreateInstance<EventPruner>(provider, isBrokerUsed));
    }

    public static void MapEvents(this IEndpointRouteBuilder routes)
    {
        routes.MapGet("/api/v1/events", (HttpContext context, EventStream stream) => stream.ServeAsync(context))
            .AllowAnyone()
            .WithMetadata(new OpenStream())
            .WithTags("Events")
            .Describe("Follow events as they happen (server-sent events)")
            .WithParameter("topic", "An AMQP topic pattern; may be repeated. The default is #.")
            .WithParameter(
                "last_event_id",
                "As the Last-Event-ID header: resume after this event. 0 is the oldest kept.");
    }
}
