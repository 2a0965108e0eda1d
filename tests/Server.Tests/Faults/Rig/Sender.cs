using System.Net.Http.Json;
using System.Net.Sockets;

namespace Logherd.Server.Tests;

/// <summary>A CI machine. It sends work by every way in, and repeats each request until it is acknowledged.</summary>
internal sealed class Sender(string name, int seed, Cluster cluster, BrokerClient? broker, Ledger ledger)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    private readonly Random _random = new(seed);
    private int _jobs;

    /// <param name="finish">Ends it once the work in hand has been acknowledged.</param>
    /// <param name="abandon">Ends it at once.</param>
    public async Task RunAsync(CancellationToken finish, CancellationToken abandon)
    {
        Func<string, CancellationToken, Task>[] ways =
            [
                SendBlobAsync, SendAsBlobberAsync, SendReportAsync, SendCollectionAsync, PostEventAsync, SendLiveAsync,
                ReadAsync,
            ];
        ways = broker is null ? ways : [.. ways, PublishEventAsync];
        while (!finish.IsCancellationRequested)
        {
            await ways[_random.Next(ways.Length)](Ledger.Projects[_random.Next(Ledger.Projects.Length)], abandon);
            await Task.Delay(Pause, abandon);
        }
    }

    private static HttpRequestMessage Post(string path, object json) =>
        new(HttpMethod.Post, path) { Content = JsonContent.Create(json) };

    private async Task SendBlobAsync(string project, CancellationToken ct) =>
        await PutBlobAsync(project, RandomFile(), ct);

    private async Task SendAsBlobberAsync(string project, CancellationToken ct)
    {
        var content = RandomFile();
        await SendAsync(() => Samples.BlobberUpload(content, "shot.png", project, password: cluster.Token), ct);
        ledger.Blobs.Enqueue(Ledger.BlobPath(project, content));
    }

    private async Task SendReportAsync(string project, CancellationToken ct)
    {
        var (job, log) = NextJob();
        var path = $"/api/v1/projects/{project}/reports?revision={Revision()}&job={job}";
        await SendAsync(() => new(HttpMethod.Post, path) { Content = new ByteArrayContent(log) }, ct);
        ledger.Blobs.Enqueue(Ledger.BlobPath(project, log));
        ledger.Jobs.Enqueue(job);
    }

    private async Task SendCollectionAsync(string project, CancellationToken ct)
    {
        var jobs = new[] { NextJob(), NextJob() };
        var envelopes = new List<object>();
        foreach (var (job, log) in jobs)
        {
            var logs = new[] { new { name = "raw.log", url = await PutBlobAsync(project, log, ct) } };
            var fields = new { job_guid = job, name = job, result = "testfailed", log_references = logs };
            envelopes.Add(new { revision = Revision(), job = fields });
        }

        await SendAsync(() => Post($"/api/v1/projects/{project}/jobs", envelopes), ct);
        Array.ForEach(jobs, job => ledger.Jobs.Enqueue(job.Name));
    }

    /// <summary>The pieces end in the middle of lines.</summary>
    private async Task SendLiveAsync(string project, CancellationToken ct)
    {
        var job = $"{name}-{++_jobs}";
        var lines = Enumerable.Range(0, 30).Select(number => $"{job} says {number}").ToArray();
        var jobs = $"/api/v1/projects/{project}/jobs";
        await SubmitAsync(new { job_guid = job, name = job, state = "running" });
        var offset = 0;
        foreach (var piece in Samples.Utf8(string.Join('\n', lines)).Chunk(_random.Next(150, 300)))
        {
            var path = $"{jobs}/{job}/steps/make/output/stdout?offset={offset}";
            await SendAsync(() => new(HttpMethod.Post, path) { Content = new ByteArrayContent(piece) }, ct);
            offset += piece.Length;
        }

        var step = await SendAsync(() => Post($"{jobs}/{job}/steps/make/finish", new { exit_code = 0 }), ct);
        await SubmitAsync(new { job_guid = job, result_from_reports = true });
        ledger.LiveLogs[job] = ($"/api/v1/projects/{project}/logs/{step.Json.Number("log_id")}", lines);
        ledger.Jobs.Enqueue(job);

        Task SubmitAsync(object fields) =>
            SendAsync(() => Post(jobs, new[] { new { revision = Revision(), job = fields } }), ct);
    }

    private async Task PostEventAsync(string project, CancellationToken ct)
    {
        var (job, envelope) = await NextEventAsync(project, ct);
        await SendAsync(() => Post("/api/v1/events", envelope), ct);
        ledger.Jobs.Enqueue(job);
    }

    private async Task PublishEventAsync(string project, CancellationToken ct)
    {
        var (job, envelope) = await NextEventAsync(project, ct);
        while (!await broker!.TryPublishAsync(JsonSerializer.SerializeToUtf8Bytes(envelope)))
        {
            await Task.Delay(Pause, ct);
        }

        ledger.Jobs.Enqueue(job);
    }

    private async Task ReadAsync(string project, CancellationToken ct)
    {
        // A project exists from its first write.
        var url = await PutBlobAsync(project, Samples.Utf8(name), ct);
        string[] paths = [new Uri(url).AbsolutePath, $"/api/v1/projects/{project}/failures?limit=5", "/signin"];
        var path = paths[_random.Next(paths.Length)];
        await SendAsync(() => new(HttpMethod.Get, path), ct);
    }

    private async Task<(string Job, object Envelope)> NextEventAsync(string project, CancellationToken ct)
    {
        var (job, log) = NextJob();
        var url = await PutBlobAsync(project, log, ct);
        var payload = Samples.Build(("tree", project), ("revision", Revision()), ("buildername", job), ("logurl", url));
        return (job, new { payload });
    }

    private async Task<string> PutBlobAsync(string project, byte[] content, CancellationToken ct)
    {
        var path = Ledger.BlobPath(project, content);
        var reply = await SendAsync(() => new(HttpMethod.Put, path) { Content = new ByteArrayContent(content) }, ct);
        ledger.Blobs.Enqueue(path);
        return reply.Json.Text("url")!;
    }

    private async Task<Reply> SendAsync(Func<HttpRequestMessage> create, CancellationToken ct)
    {
        var firstApi = _random.Next(cluster.Apis.Count);
        for (var attempt = 0; ; attempt++)
        {
            using var request = create();
            var reply = await TrySendAsync(cluster.Apis[(firstApi + attempt) % cluster.Apis.Count], request);
            if (reply is { Status: >= 200 and < 300 })
            {
                return reply;
            }

            if (reply is { Status: 503 } && reply.Headers.ContainsKey("Retry-After"))
            {
                ledger.CountRefusal();
            }
            else if (reply is not null)
            {
                ledger.WrongAnswers.Enqueue($"{request.Method} {request.RequestUri}: {reply.Status} {reply.Text}");
            }

            await Task.Delay(Pause, ct);
        }
    }

    /// <returns>Null for a dead socket.</returns>
    private async Task<Reply?> TrySendAsync(Node api, HttpRequestMessage request)
    {
        try
        {
            return await cluster.SendAsync(api, request);
        }
        catch (Exception fault) when (fault is HttpRequestException or IOException or SocketException)
        {
            return null;
        }
    }

    /// <summary>Some logs are long, so that a kill often finds a worker in the middle of one.</summary>
    private (string Name, byte[] Log) NextJob()
    {
        var job = $"{name}-{++_jobs}";
        var passing = Enumerable.Range(0, _random.Next(10) == 0 ? 2000 : 20).Select(number => $"test-{number}");
        return (job, Samples.Utf8(Samples.LogOf(passing.Append(Ledger.FailingTestOf(job)))));
    }

    private byte[] RandomFile() => Samples.RandomBytes(_random.Next(16, 40_000), _random.Next());

    private string Revision() => $"push-{_jobs / 10}";
}
