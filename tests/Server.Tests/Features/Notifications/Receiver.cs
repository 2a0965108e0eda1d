using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;

namespace Logherd.Server.Tests;

internal sealed record ReceivedRequest(string Method, string Path, Dictionary<string, string> Headers, string Body)
{
    public JsonElement Json => JsonElement.Parse(Body);
}

/// <summary>A stand-in for a target. It keeps each request, and answers 200 unless it is told otherwise.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly CancellationTokenSource _closing = new();
    private StandInHost _host = null!;

    public string Url => _host.Url;

    /// <summary>The setting that lets a server post here.</summary>
    public string Allowed => $"notify-allow={_host.HostAndPort}";

    public ConcurrentQueue<ReceivedRequest> Requests { get; } = new();

    public Func<ReceivedRequest, HttpResponse, Task> Answer { get; set; } = (_, _) => Task.CompletedTask;

    /// <summary>Each of these answers one request, in place of <see cref="Answer"/>.</summary>
    public ConcurrentQueue<Func<HttpResponse, Task>> NextAnswers { get; } = new();

    public static async Task<Receiver> StartAsync()
    {
        var receiver = new Receiver();
        receiver._host = await StandInHost.StartAsync((context, _) => receiver.ReceiveAsync(context));
        return receiver;
    }

    /// <param name="status">The next answer's status.</param>
    /// <param name="body">Its body.</param>
    /// <param name="headers">Each as <c>name: value</c>.</param>
    public void AnswerOnce(int status, string body = "", params string[] headers) => NextAnswers.Enqueue(response =>
    {
        response.StatusCode = status;
        foreach (var header in headers.Select(header => header.Split(": ", 2)))
        {
            response.Headers[header[0]] = header[1];
        }

        return response.WriteAsync(body);
    });

    /// <summary>Says nothing until the caller gives up.</summary>
    public async Task StaySilentAsync(HttpResponse response)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(_closing.Token, response.HttpContext.RequestAborted);
        await Task.Delay(Timeout.Infinite, ended.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>The requests since the last call.</summary>
    public List<ReceivedRequest> Take()
    {
        var taken = new List<ReceivedRequest>();
        while (Requests.TryDequeue(out var request))
        {
            taken.Add(request);
        }

        return taken;
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _host.DisposeAsync();
        _closing.Dispose();
    }

    private async Task ReceiveAsync(HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body);
        var request = new ReceivedRequest(
            context.Request.Method,
            $"{context.Request.Path}{context.Request.QueryString}",
            context.Request.Headers.ToDictionary(
                header => header.Key, header => $"{header.Value}", StringComparer.OrdinalIgnoreCase),
            await reader.ReadToEndAsync());
        Requests.Enqueue(request);
        await (NextAnswers.TryDequeue(out var next) ? next(context.Response) : Answer(request, context.Response));
    }
}
