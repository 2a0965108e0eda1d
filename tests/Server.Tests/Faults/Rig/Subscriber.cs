using System.Collections.Concurrent;
using System.Net.ServerSentEvents;

namespace Logherd.Server.Tests;

internal sealed record HeardEvent(long Id, string Key, string? JobName)
{
    public bool IsParsedLog => Key.StartsWith("log.parsed.", StringComparison.Ordinal);

    public static HeardEvent Of(JsonElement envelope)
    {
        var meta = envelope.GetProperty("_meta");
        var jobName =
            envelope.GetProperty("payload").TryGetProperty("job_name", out var name) ? name.GetString() : null;
        return new HeardEvent(meta.Number("event_id"), meta.Text("routing_key")!, jobName);
    }
}

/// <summary>Follows one API process's events, and resumes whenever the stream ends.</summary>
internal sealed class Subscriber : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _following;
    private long _position;

    public Subscriber(Cluster cluster, Node api) => _following = Task.Run(() => FollowAsync(cluster, api));

    public ConcurrentQueue<HeardEvent> Heard { get; } = new();

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _following;
        _stop.Dispose();
    }

    private async Task FollowAsync(Cluster cluster, Node api)
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                await ReadAsync(cluster, api);
            }
            catch (Exception fault) when (fault is HttpRequestException or IOException or OperationCanceledException)
            {
                // The process was killed, or the test is over.
            }

            await Task.Delay(100);
        }
    }

    private async Task ReadAsync(Cluster cluster, Node api)
    {
        var path = $"/api/v1/events?topic=log.%23&topic=alert.%23&last_event_id={_position}";
        using var response = await cluster.OpenAsync(api, path, _stop.Token);
        response.EnsureSuccessStatusCode();
        await foreach (var item in SseParser.Create(await response.Content.ReadAsStreamAsync()).EnumerateAsync(_stop.Token))
        {
            var heard = HeardEvent.Of(JsonElement.Parse(item.Data));
            Heard.Enqueue(heard);
            _position = heard.Id;
        }
    }
}
