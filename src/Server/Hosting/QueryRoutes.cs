using Logherd.Features.Events;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Logherd.Server.Hosting;

internal static class QueryRoutes
{
    public static void MapQuery(this IEndpointRouteBuilder routes)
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
