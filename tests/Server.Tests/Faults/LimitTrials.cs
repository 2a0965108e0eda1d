using static Logherd.Server.Tests.Bombs;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>For each row of docs/reference/limits.md, a way to go past its figure.</summary>
internal sealed class LimitTrials(TestClient client, string hostOfLargeLogs)
{
    public static readonly Dictionary<string, int> Lowered = new()
    {
        ["--max-upload-size"] = 12 << 20,
        ["--max-log-size"] = 160 << 20,
        ["--fetch-max-size"] = 1 << 20,
        ["--max-live-log-size"] = 1 << 10,
        ["--rate-limit"] = 20,
        ["--anonymous-rate-limit"] = 3,
        ["--max-streams"] = 6,
    };

    private const string Line =
        "an ordinary line of a log, that says nothing at all and goes on saying it for a long time\n";

    private const string LiveOutput = $"{P}/jobs/live/steps/build/output/stdout?offset=0";

    private const string WptReportStart =
        "{\"results\":[{\"test\":\"a\",\"subtests\":[],\"status\":\"OK\",\"message\":\"";

    public Dictionary<string, Func<int, Task<Reply>>> All => new()
    {
        ["An upload or a report, as sent"] = max =>
            client.SendAsync(Chunked($"{P}/reports?revision=a&job=b", new byte[max + 1])),
        ["The same at blobber's route"] = max =>
            client.SendAsync(Samples.BlobberUpload(new byte[max + 1], "large.png")),
        ["A JSON body"] = max => client.SendAsync(Chunked($"{P}/jobs", new byte[max + 1])),
        ["A gzipped JSON body, inflated"] = _ => PostGzipAsync($"{P}/jobs", Gzip("[", " ", mebibytes: 1024)),
        ["Nesting in a JSON body"] = max =>
            client.PostAsync($"{P}/jobs", Repeat("[", max + 1) + Repeat("]", max + 1)),
        ["Items in a collection"] = max => client.PostAsync($"{P}/jobs", new int[max + 1]),
        ["Files in a manifest"] = max =>
            client.PostAsync($"{P}/manifests", new { files = Numbered(max + 1, Samples.Sha512([])) }),
        ["Tags of a metric's value"] = max => client.PostAsync(
            $"{P}/metrics",
            new { revision = "a", values = new[] { new { suite = "s", value = 1, tags = Numbered(max + 1, "t") } } }),
        ["Log rules of a project"] = max =>
            client.SendAsync(HttpMethod.Put, $"{P}/rules", Enumerable.Repeat(new { contains = "a" }, max + 1)),
        ["Notification rules of a project"] = AddNotificationRulesAsync,
        ["Live output in one request"] = max => client.PostAsync(LiveOutput, new byte[max + 1]),
        ["A step's live log"] = max => client.PostAsync(LiveOutput, Repeat("a\n", max)),
        ["Steps of a live job"] = StartStepsAsync,
        ["A webhook's body"] = max => client.SendAsync(Chunked($"{P}/hooks/github", new byte[max + 1])),
        ["The request line"] = max => client.GetAsync($"{P}/jobs?name={Repeat("a", max)}"),
        ["All headers"] = max => client.GetAsync($"{P}/jobs", token: Repeat("a", max)),

        ["Values in a list's query"] = max => client.GetAsync($"{P}/jobs?{Repeat("name=a&", max + 1)}"),
        ["`limit` of a list"] = max => client.GetAsync($"{P}/jobs?limit={max + 1}"),
        ["`limit` of a search"] = max => client.GetAsync($"{P}/search?q=a&limit={max + 1}"),
        ["`limit` of grep"] = max => client.GetAsync($"{P}/grep?q=a&limit={max + 1}"),
        ["`seconds` of grep and find"] = max => client.GetAsync($"{P}/grep?q=a&seconds={max + 1}"),
        ["The pattern of grep and find"] = max => client.GetAsync($"{P}/grep?q={Repeat("a", max + 1)}"),
        ["`limit` of find"] = max => client.GetAsync($"{P}/logs/1/find?q=a&limit={max + 1}"),
        ["`count` of a log's lines"] = max => client.GetAsync($"{P}/logs/1/lines?count={max + 1}"),
        ["`pushes` of a window"] = max => client.GetAsync($"{P}/flaky?pushes={max + 1}"),
        ["Topics of a stream"] = max => client.GetAsync($"/api/v1/events?{Repeat("topic=a&", max + 1)}"),

        ["Requests with one token"] = async _ => await FloodAsync(await client.CreateTokenAsync("app", "read")),
        ["Requests from one address, without a good token"] = _ => FloodAsync("a wrong token"),
        ["Open streams"] = HoldStreamsAsync,
        ["Exports under way"] = HoldExportsAsync,

        ["A download"] = _ => FetchAsync(),
        ["A gzip, inflated"] = _ => ReportAsync(Samples.Gzip(Gzip("", Line, mebibytes: 4096))),
        ["A zip's entries together, inflated"] = max => ReportAsync(Zip(new byte[1 << 20], copies: (max >> 20) + 1)),
        ["Gzip in gzip"] = max => ReportAsync(Wrap(Samples.Utf8(Line), Samples.Gzip, max + 1)),
        ["Zips in zips"] = max => ReportAsync(Wrap(Samples.Utf8(Line), inner => Zip(inner), max + 1)),
        ["Entries of a zip, inner zips included"] = max => ReportAsync(Zip([], copies: max + 1)),
        ["A line"] = max => ReportAsync(Gzip(Samples.RawLog + "{\"a\":\"", "x", (max >> 20) + 1)),
        ["One value in a JSON report"] = max => ReportAsync(Gzip(WptReportStart, "x", (max >> 20) + 1)),
        ["One XML tag"] = max => ReportAsync(Gzip("<testsuite><testcase name='a' ", " ", (max >> 20) + 1)),
        ["Attributes of an XML tag"] = max => ReportAsync(
            $"<testsuite><testcase {string.Concat(Numbered(max + 1, "").Keys.Select(name => $"a{name}='' "))}/></testsuite>"),
        ["Nesting of XML, JSON or TAP"] = max => ReportAsync(Repeat("<testsuite>", max + 1)),
    };

    private static Dictionary<string, string> Numbered(int count, string value) =>
        Enumerable.Range(0, count).ToDictionary(number => $"{number}", _ => value);

    /// <summary>It does not say how long it is, so the server has to count.</summary>
    private static HttpRequestMessage Chunked(string path, byte[] body) => new(HttpMethod.Post, path)
    {
        Content = new ByteArrayContent(body),
        Headers = { Authorization = new("Bearer", AdminToken), TransferEncodingChunked = true },
    };

    private Task<Reply> PostGzipAsync(string path, byte[] body) =>
        client.PostAsync(path, new ByteArrayContent(body) { Headers = { ContentEncoding = { "gzip" } } });

    private Task<Reply> ReportAsync(object report) =>
        client.PostAsync($"{P}/reports?revision=a&job=b&wait=true", report);

    /// <summary>The project has no jobs, so nothing is ever sent.</summary>
    private async Task<Reply> AddNotificationRulesAsync(int max)
    {
        const string path = "/api/v1/projects/talkative/notification_rules";
        var rule = new { target = "slack", endpoint = hostOfLargeLogs };
        for (var count = 0; count < max; count++)
        {
            (await client.PostAsync(path, rule)).Expect(201);
        }

        return await client.PostAsync(path, rule);
    }

    /// <summary>With several tokens, to stay under the lowered limit on rate.</summary>
    private async Task<Reply> StartStepsAsync(int max)
    {
        foreach (var steps in Enumerable.Range(0, max).Chunk(150))
        {
            var token = await client.CreateTokenAsync("app", "write");
            foreach (var step in steps)
            {
                (await client.SendAsync(HttpMethod.Put, $"{P}/jobs/long/steps/{step}", null, token)).Expect(200);
            }
        }

        return await client.SendAsync(HttpMethod.Put, $"{P}/jobs/long/steps/last");
    }

    private async Task<Reply> FetchAsync()
    {
        var payload = Samples.Build(("tree", "far"), ("logurl", hostOfLargeLogs));
        (await client.PostAsync("/api/v1/events", new { payload })).Expect(202);
        const string failed = "/api/v1/projects/far/logs?parse_status=failed";
        while (await client.TotalAsync(failed) == 0)
        {
            await Task.Delay(200);
        }

        return await client.GetAsync(failed);
    }

    /// <summary>One caller's flood costs neither another caller nor the supervisor anything.</summary>
    private async Task<Reply> FloodAsync(string token)
    {
        Reply? refusal = null;
        while (refusal is null)
        {
            var replies = await Task.WhenAll(
                Enumerable.Range(0, 10).Select(_ => client.GetAsync("/api/failureclassification", token)));
            refusal = Array.Find(replies, reply => reply.Status == 429);
        }

        (await client.GetAsync(P)).Expect(200);
        (await client.GetAsync("/healthz", NoToken)).Expect(200);
        await Eventually.HoldsAsync(async () => (await client.GetAsync(P, token)).Status != 429);
        return refusal;
    }

    private async Task<Reply> HoldStreamsAsync(int max)
    {
        const string path = "/api/v1/events";
        var (first, second) =
            (await client.CreateTokenAsync("app", "read"), await client.CreateTokenAsync("app", "read"));
        var held = await OpenAsync(path, first, max / 2);
        (await client.GetAsync(path, first)).Expect(429);
        held.AddRange(await OpenAsync(path, second, max / 2));
        var refusal = await client.GetAsync(path);
        held.ForEach(stream => stream.Dispose());

        // With a bad parameter, an admitted request ends at once.
        await Eventually.HoldsAsync(async () => (await client.GetAsync($"{path}?bad=1", first)).Status == 400);
        return refusal;
    }

    /// <summary>Each export is larger than a socket's buffers, and nobody reads it.</summary>
    private async Task<Reply> HoldExportsAsync(int max)
    {
        const string path = "/api/v1/projects/wide/artifacts?format=jsonl";
        var artifacts = Numbered(100, Repeat("x", 100_000))
            .Select(file => new { name = file.Key, type = "text", blob = file.Value });
        await client.SubmitAsync(
            "/api/v1/projects/wide/jobs", Envelopes.Job("wide", "pending", ("artifacts", artifacts)));
        var held = await OpenAsync(path, AdminToken, max);
        var refusal = await client.GetAsync(path);
        held.ForEach(export => export.Dispose());
        return refusal;
    }

    private async Task<List<HttpResponseMessage>> OpenAsync(string path, string token, int count)
    {
        var opened = new List<HttpResponseMessage>();
        while (opened.Count < count)
        {
            var request = new HttpRequestMessage(HttpMethod.Get, path)
            {
                Headers = { Authorization = new("Bearer", token) },
            };
            opened.Add((await client.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead)).EnsureSuccessStatusCode());
        }

        return opened;
    }
}
