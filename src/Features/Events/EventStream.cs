using System.Diagnostics;
using System.Globalization;

namespace Logherd.Features.Events;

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
    private const string MissedKey = "events.missed";
    private const int BatchSize = 500;
    private const int MaxTopics = 50;
    private const int MaxTopicLength = 255;

    /// <summary>Often enough that proxies keep an idle stream open.</summary>
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(15);

    public Task<long> LatestIdAsync(CancellationToken ct) => database.ReadAsync(Outbox.LatestIdAsync, ct);

    public async Task ServeAsync(HttpContext context)
    {
        var topics = ReadTopics(context.Request.Query);
        var asked = ReadPosition(context.Request);
        var latest = await LatestIdAsync(context.RequestAborted);
        var position = Math.Min(asked ?? latest, latest);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(
            context.RequestAborted,
            lifetime.ApplicationStopping);
        try
        {
            await StartAsync(context.Response, position, ending.Token);
            if (asked is { } unknown && unknown > latest)
            {
                // The database is not the one that gave out this id, or was restored from a backup since.
                await TellOfMissedAsync(context.Response, unknown, latest, ending.Token);
            }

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
        return topics.Count <= MaxTopics && topics.TrueForAll(topic => topic.Length <= MaxTopicLength)
            ? topics.ConvertAll(topic => new TopicPattern(topic))
            : throw new InvalidFieldException(
                "topic",
                $"may be given {MaxTopics} times, with {MaxTopicLength} characters each");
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
            if (await WerePrunedAsync(position, events, ct))
            {
                await TellOfMissedAsync(context.Response, position, events[0].Id - 1, ct);
            }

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

    /// <summary>A transaction that rolled back leaves a gap in the ids too, but with older events before it.</summary>
    private async Task<bool> WerePrunedAsync(long position, List<StoredEvent> next, CancellationToken ct) =>
        position > 0
        && next is [var first, ..]
        && first.Id > position + 1
        && await database.ReadAsync(Outbox.OldestIdAsync, ct) > position;

    /// <summary>Goes to the subscriber whatever its topics, since it cannot know what they would have brought.</summary>
    private Task TellOfMissedAsync(HttpResponse response, long after, long resumesAfter, CancellationToken ct)
    {
        var detail = $"The event {after} is not kept, so some that followed it may have been missed.";
        var notice = new StoredEvent
        {
            Id = resumesAfter,
            Project = "",
            IsPrivate = false,
            RoutingKey = MissedKey,
            Payload = Json.Write(new { after, detail }),
            CreatedAt = database.Clock.GetUtcNow().ToUnixTimeMilliseconds(),
        };
        return response.WriteAsync(Frame(notice), ct);
    }

    private string Frame(StoredEvent stored) => $"id: {stored.Id}\ndata: {stored.ToEnvelope(exchanges)}\n\n";
}
