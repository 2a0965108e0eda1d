using System.Globalization;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Logherd.Client;

/// <summary>Follows the event stream, and opens it again where it dropped.</summary>
internal sealed class Subscription(Transport transport, List<string> topics, SubscribeOptions options)
{
    private long? _position = options.AfterId;

    public async IAsyncEnumerable<LogherdEvent> ReadAsync([EnumeratorCancellation] CancellationToken ct)
    {
        // The first connection may fail like any request, so that a wrong URL is told and not waited on for ever.
        var response = await ConnectAsync(ct).ConfigureAwait(false);
        while (true)
        {
            using (response)
            {
                options.OnConnected?.Invoke();
                var body = await response.Content.ReadAsStreamAsync(ct).ConfigureAwait(false);
                var parser = SseParser.Create(
                    new DroppableStream(body, transport.Timeout),
                    (_, data) => Responses.TryParse(data));
                await foreach (var item in parser.EnumerateAsync(ct).ConfigureAwait(false))
                {
                    var received = ToEvent(item);
                    _position = received.Id;
                    yield return received;
                }
            }

            options.OnDisconnected?.Invoke();
            response = await ReconnectAsync(ct).ConfigureAwait(false);
        }
    }

    private async Task<HttpResponseMessage> ReconnectAsync(CancellationToken ct)
    {
        TimeSpan? retryAfter = null;
        for (var round = 0; ; round++)
        {
            await transport.BackOffAsync(round, retryAfter, ct).ConfigureAwait(false);
            try
            {
                return await ConnectAsync(ct).ConfigureAwait(false);
            }
            catch (LogherdException fault) when (fault.IsTransient)
            {
                retryAfter = fault.RetryAfter;
            }
        }
    }

    private async Task<HttpResponseMessage> ConnectAsync(CancellationToken ct)
    {
        var query = string.Join('&', topics.Select(topic => $"topic={Uri.EscapeDataString(topic)}"));
        var resumption = _position is { } position ? FormattableString.Invariant($"&last_event_id={position}") : "";
        var request = new Request(HttpMethod.Get, $"api/v1/events?{query}{resumption}") { IsStreamed = true };
        var response = await transport.SendAsync(request, ct).ConfigureAwait(false);
        if (response.Content.Headers.ContentType?.MediaType != "text/event-stream")
        {
            response.Dispose();
            throw Responses.Unexpected("a stream of events");
        }

        // Without this, what happens between a drop before the first event and the next connection would be lost.
        _position ??= response.Headers.TryGetValues("Last-Event-ID", out var start) ? ParseId(start.First()) : null;
        return response;
    }

    private static LogherdEvent ToEvent(SseItem<JsonElement?> item) =>
        ParseId(item.EventId) is { } id && item.Data is { } envelope
            ? new LogherdEvent(id, envelope)
            : throw Responses.Unexpected("an event");

    private static long? ParseId(string? text) =>
        long.TryParse(text, CultureInfo.InvariantCulture, out var id) ? id : null;
}
