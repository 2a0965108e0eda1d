using System.Diagnostics;
using System.Globalization;
using Logherd.Access;
using Logherd.Store;
using Microsoft.Extensions.Hosting;

namespace Logherd.Query;

/// <summary>
/// Our events as server-sent events. Each subscriber reads the outbox, so any API process can serve it.
/// </summary>
internal sealed class EventStream(
    Database database,
    Authenticator authenticator,
    EventExchanges exchanges,
    IHostApplicationLifetime lifetime)
{
    private const string LastEventId = "Last-Event-ID";
    private const int BatchSize = 500;
    private const int MostTopics = 50;
    private const int MaxTopicLength = 255;

    /// <summary>Often enough that proxies keep an idle stream open.</summary>
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(15);

    public async Task ServeAsync(HttpContext context)
    {
        var topics = ReadTopics(context.Request.Query);
        var position = ReadPosition(context.Request)
            ?? await database.ReadAsync(Outbox.LatestIdAsync, context.RequestAborted);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(
            context.RequestAborted,
            lifetime.ApplicationStopping);
        try
        {
            await StartAsync(context.Response, position, ending.Token);
            await FollowAsync(context, topics, position, ending.Token);
        }
        catch (Exception fault) when (ending.IsCancellationRequested || database.IsOutage(fault))
        {
            // The client connects again, and resumes from its last event.
        }
    }

    private static List<TopicPattern> ReadTopics(IQueryCollection query)
    {
        query.AllowOnly("topic", "last_event_id");
        var topics = query["topic"].OfType<string>().Where(topic => topic != "").DefaultIfEmpty("#").ToList();
        return topics.Count <= MostTopics && topics.TrueForAll(topic => topic.Length <= MaxTopicLength)
            ? topics.ConvertAll(topic => new TopicPattern(topic))
            : throw new InvalidFieldException(
                "topic",
                $"may be given {MostTopics} times, with {MaxTopicLength} characters each");
    }

    /// <summary>A browser cannot set the header on its first request, so a parameter does as well.</summary>
    private static long? ReadPosition(HttpRequest request)
    {
        var text = request.Headers[LastEventId].FirstOrDefault() ?? request.Query.Text("last_event_id");
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        return long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var id)
            ? id
            : throw new InvalidFieldException(
                LastEventId,
                "must be the id of an event, or 0 for the oldest that is kept");
    }

    private static Task StartAsync(HttpResponse response, long position, CancellationToken ct)
    {
        response.ContentType = "text/event-stream";
        response.Headers.CacheControl = "no-store";
        response.Headers["X-Accel-Buffering"] = "no";

        // Where to resume from, for a client that is cut off before its first event.
        response.Headers[LastEventId] = position.ToString(CultureInfo.InvariantCulture);
        return response.Body.FlushAsync(ct);
    }

    private async Task FollowAsync(HttpContext context, List<TopicPattern> topics, long position, CancellationToken ct)
    {
        var caller = context.Caller();
        var quiet = Stopwatch.StartNew();
        while (true)
        {
            var added = database.EventsAdded.Next;
            var events = await database.ReadAsync(session => Outbox.ReadAfterAsync(session, position, BatchSize), ct);
            if (events.Exists(stored => stored.IsPrivate))
            {
                caller = await authenticator.WithoutRevokedAsync(caller, ct);
            }

            var text = string.Concat(events.Where(IsWanted).Select(Frame));
            if (text != "" || quiet.Elapsed > KeepAliveInterval)
            {
                await context.Response.WriteAsync(text == "" ? ": keep-alive\n\n" : text, ct);
                quiet.Restart();
            }

            position = events.LastOrDefault()?.Id ?? position;
            await Signal.WaitAsync(events.Count == BatchSize ? Task.CompletedTask : added, ct);
        }

        bool IsWanted(StoredEvent stored) =>
            caller.CanRead(stored.Project, stored.IsPrivate)
                && topics.Exists(topic => topic.Matches(stored.RoutingKey));
    }

    private string Frame(StoredEvent stored) => $"id: {stored.Id}\ndata: {stored.ToEnvelope(exchanges)}\n\n";
}
