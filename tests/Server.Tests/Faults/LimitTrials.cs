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
        ["An upload or a report, as sent"] = most =>
            client.SendAsync(Chunked($"{P}/reports?revision=a&job=b", new byte[most + 1])),
        ["The same at blobber's route"] = most =>
            client.SendAsync(Samples.BlobberUpload(new byte[most + 1], "large.png")),
        ["A JSON body"] = most => client.SendAsync(Chunked($"{P}/jobs", new byte[most + 1])),
        ["A gzipped JSON body, inflated"] = _ => PostGzipAsync($"{P}/jobs", Gzip("[", " ", mebibytes: 1024)),
        ["Nesting in a JSON body"] = most =>
            client.PostAsync($"{P}/jobs", Repeat("[", most + 1) + Repeat("]", most + 1)),
        ["Items in a collection"] = most => client.PostAsync($"{P}/jobs", new int[most + 1]),
        ["Files in a manifest"] = most =>
            client.PostAsync($"{P}/manifests", new { files = Numbered(most + 1, Samples.Sha512([])) }),
        ["Tags of a metric's value"] = most => client.PostAsync(
            $"{P}/metrics",
            new { revision = "a", values = new[] { new { suite = "s", value = 1, tags = Numbered(most + 1, "t") } } }),
        ["Log rules of a project"] = most =>
            client.SendAsync(HttpMethod.Put, $"{P}/rules", Enumerable.Repeat(new { contains = "a" }, most + 1)),
        ["Notification rules of a project"] = AddNotificationRulesAsync,
        ["Live output in one request"] = most => client.PostAsync(LiveOutput, new byte[most + 1]),
        ["A step's live log"] = most => client.PostAsync(LiveOutput, Repeat("a\n", most)),
        ["Steps of a live job"] = StartStepsAsync,
        ["A webhook's body"] = most => client.SendAsync(Chunked($"{P}/hooks/github", new byte[most + 1])),
        ["The request line"] = most => client.GetAsync($"{P}/jobs?name={Repeat("a", most)}"),
        ["All headers"] = most => client.GetAsync($"{P}/jobs", token: Repeat("a", most)),

        ["Values in a list's query"] = most => client.GetAsync($"{P}/jobs?{Repeat("name=a&", most + 1)}"),
        ["`limit` of a list"] = most => client.GetAsync($"{P}/jobs?limit={most + 1}"),
        ["`limit` of a search"] = most => client.GetAsync($"{P}/search?q=a&limit={most + 1}"),
        ["`limit` of grep"] = most => client.GetAsync($"{P}/grep?q=a&limit={most + 1}"),
        ["`seconds` of grep and find"] = most => client.GetAsync($"{P}/grep?q=a&seconds={most + 1}"),
        ["The pattern of grep and find"] = most => client.GetAsync($"{P}/grep?q={Repeat("a", most + 1)}"),
        ["`limit` of find"] = most => client.GetAsync($"{P}/logs/1/find?q=a&limit={most + 1}"),
        ["`count` of a log's lines"] = most => client.GetAsync($"{P}/logs/1/lines?count={most + 1}"),
        ["`pushes` of a window"] = most => client.GetAsync($"{P}/flaky?pushes={most + 1}"),
        ["Topics of a stream"] = most => client.GetAsync($"/api/v1/events?{Repeat("topic=a&", most + 1)}"),

        ["Requests with one token"] = async _ => await FloodAsync(await client.CreateTokenAsync("app", "read")),
        ["Requests from one address, without a good token"] = _ => FloodAsync("a wrong token"),
        ["Open streams"] = HoldStreamsAsync,
        ["Exports under way"] = HoldExportsAsync,

        ["A download"] = _ => FetchAsync(),
        ["A gzip, inflated"] = _ => ReportAsync(Samples.Gzip(Gzip("", Line, mebibytes: 4096))),
        ["A zip's entries together, inflated"] = most => ReportAsync(Zip(new byte[1 << 20], copies: (most >> 20) + 1)),
        ["Gzip in gzip"] = most => ReportAsync(Wrap(Samples.Utf8(Line), Samples.Gzip, most + 1)),
        ["Zips in zips"] = most => ReportAsync(Wrap(Samples.Utf8(Line), inner => Zip(inner), most + 1)),
        ["Entries of a zip, inner zips included"] = most => ReportAsync(Zip([], copies: most + 1)),
        ["A line"] = most => ReportAsync(Gzip(Samples.RawLog + "{\"a\":\"", "x", (most >> 20) + 1)),
        ["One value in a JSON report"] = most => ReportAsync(Gzip(WptReportStart, "x", (most >> 20) + 1)),
        ["One XML tag"] = most => ReportAsync(Gzip("<testsuite><testcase name='a' ", " ", (most >> 20) + 1)),
        ["Attributes of an XML tag"] = most => ReportAsync(
            $"<testsuite><testcase {string.Concat(Numbered(most + 1, "").Keys.Select(name => $"a{name}='' "))}/></testsuite>"),
        ["Nesting of XML, JSON or TAP"] = most => ReportAsync(Repeat("<testsuite>", most + 1)),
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
    private async Task<Reply> AddNotificationRulesAsync(int most)
    {
        const string path = "/api/v1/projects/talkative/notification_rules";
        var rule = new { target = "slack", endpoint = hostOfLargeLogs };
        for (var count = 0; count < most; count++)
        {
            (await client.PostAsync(path, rule)).Expect(201);
        }

        return await client.PostAsync(path, rule);
    }

    /// <summary>With several tokens, to stay under the lowered limit on rate.</summary>
    private async Task<Reply> StartStepsAsync(int most)
    {
        foreach (var steps in Enumerable.Range(0, most).Chunk(150))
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

    private async Task<Reply> HoldStreamsAsync(int most)
    {
        const string path = "/api/v1/events";
        var (first, second) =
            (await client.CreateTokenAsync("app", "read"), await client.CreateTokenAsync("app", "read"));
        var held = await OpenAsync(path, first, most / 2);
        (await client.GetAsync(path, first)).Expect(429);
        held.AddRange(await OpenAsync(path, second, most / 2));
        var refusal = await client.GetAsync(path);
        held.ForEach(stream => stream.Dispose());

        // With a bad parameter, an admitted request ends at once.
        await Eventually.HoldsAsync(async () => (await client.GetAsync($"{path}?bad=1", first)).Status == 400);
        return refusal;
    }

    /// <summary>Each export is larger than a socket's buffers, and nobody reads it.</summary>
    private async Task<Reply> HoldExportsAsync(int most)
    {
        const string path = "/api/v1/projects/wide/artifacts?format=jsonl";
        var artifacts = Numbered(100, Repeat("x", 100_000))
            .Select(file => new { name = file.Key, type = "text", blob = file.Value });
        await client.SubmitAsync(
            "/api/v1/projects/wide/jobs", Envelopes.Job("wide", "pending", ("artifacts", artifacts)));
        var held = await OpenAsync(path, AdminToken, most);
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
