using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>
/// Walks all that the router serves. What to expect comes from the lists here and not from the routes' own rules, so a
/// route that is opened by mistake fails the test until somebody lists it.
/// </summary>
public class EveryRouteTests
{
    /// <summary>It is in all that the private project holds, and in no request.</summary>
    private const string Secret = "hushhush";

    private const string Private = "vault";
    private const string Public = "shop";
    private const string Absent = "ghost";
    private const string Reader = "the private project's read token";

    private static readonly byte[] Log = Samples.Utf8(Samples.LogOf("bad-needle", $"bad-needle-{Secret}"));

    private static readonly string[] OpenToAll =
    [
        "GET /", "GET /signin", "POST /signin", "GET /assets/{version}/{name}", "GET /healthz", "GET /readyz",
        "GET /metrics",
        "POST /metrics", "GET /api/v1/status", "GET /api/v1/projects", "GET /api/v1/events", "GET /blobs/whitelist",
        "GET /api/repository", "GET /api/failureclassification", "GET /api/optioncollectionhash", "GET /api/jobdetail",
        "GET /api/bugscache", "GET /api/product", "GET /api/machine", "GET /api/jobtype", "GET /api/jobgroup",
        "GET /api/machineplatform", "GET /api/buildplatform", "GET /openapi/{documentName}.json",
        "GET /api/docs/{documentName?}",
        "GET /api/docs/scalar.js", "GET /api/docs/scalar.aspnetcore.js", "GET /api/docs/favicon.svg",
    ];

    /// <summary>These learn the project from the request, or show each admin what is theirs.</summary>
    private static readonly string[] OpenToAnyProject =
    [
        "GET /admin", "POST /admin", "GET /api/v1/tokens", "POST /api/v1/tokens", "DELETE /api/v1/tokens/{id}",
        "POST /api/v1/events",
    ];

    private static readonly string[] ReadOnlyByAdmins =
    [
        "GET /admin/projects/{project}", "GET /admin/projects/{project}/retention",
        "GET /api/v1/projects/{project}/retention",
        "GET /api/v1/projects/{project}/push_sources", "GET /api/v1/projects/{project}/notification_rules",
        "GET /api/v1/projects/{project}/deliveries", "GET /admin/projects/{project}/notifications",
    ];

    private static readonly Dictionary<string, string> Queries = new()
    {
        ["GET /api/v1/events"] = "last_event_id=0",
        ["GET /api/jobdetail"] = "job_guid=j1",
        ["GET /projects/{project}/search"] = "q=needle",
        ["GET /projects/{project}/test"] = "name=bad-needle",
    };

    private readonly List<string> _problems = [];

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task NoRouteIsLeftOpenAndAPrivateProjectLeaksThroughNone()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, new TestClock());
        var walker = await PrepareAsync(server);
        var stranger = await server.CreateTokenAsync(Public, "admin");
        var revoked = (await server.PostAsync("/api/v1/tokens", new { name = "old", role = "admin" })).Expect(201).Json;
        (await server.SendAsync(HttpMethod.Delete, $"/api/v1/tokens/{revoked.Text("id")}")).Expect(204);
        var before = await ReadAllAsync(walker);

        foreach (var call in walker.Calls)
        {
            await (call.NamesProject ? WalkProjectAsync(walker, call, stranger) : WalkOtherAsync(walker, call, stranger));
            var answer = await SendAsync(walker, call, Private, revoked.Text("secret")!);
            Check(
                IsDenied(answer.Status) || call.Name == "GET /blobs/whitelist",
                call,
                $"takes a revoked token ({answer.Status})");
        }

        Assert.True(_problems.Count == 0, string.Join('\n', _problems));
        Assert.Empty(
            OpenToAll.Concat(OpenToAnyProject).Concat(ReadOnlyByAdmins).Except(walker.Calls.Select(call => call.Name)));
        var after = await ReadAllAsync(walker);
        Assert.All(
            before.Where(read => read.Key is { NamesProject: true, IsPage: false }),
            read => Assert.Equal(read.Value, after[read.Key]));

        // The walk proves something only if the same requests do show the secret to the project's own token.
        var telling = before.Where(read => read.Value.Contains(Secret)).Select(read => read.Key.Name).ToList();
        Assert.True(telling.Count > 50, string.Join('\n', telling));
        string[] expected =
            [
                "GET /api/bugscache", "GET /blobs/{project}/sha512/{hash}",
                "GET /api/v1/projects/{project}/failures.atom",
            ];
        Assert.Empty(expected.Concat(Queries.Keys).Except(telling));
    }

    private static bool IsDenied(int status) => status is 401 or 403;

    private static Task<(int Status, string Text)> SendAsync(
        RouteWalker walker, Call call, string project, string token) =>
        walker.SendAsync(call, project, token, Queries.GetValueOrDefault(call.Name, ""));

    private static async Task<Dictionary<Call, string>> ReadAllAsync(RouteWalker walker)
    {
        var texts = new Dictionary<Call, string>();
        foreach (var call in walker.Calls.Where(call => call.IsRead))
        {
            texts[call] = (await SendAsync(walker, call, Private, Reader)).Text;
        }

        return texts;
    }

    /// <summary>The private project comes first, so that each id 1 is one of its own.</summary>
    private static async Task<RouteWalker> PrepareAsync(TestServer server)
    {
        await server.MakePrivateAsync(Private);
        await server.ReportAsync(
            Log, $"revision=abc123&guid=j1&job={Secret}&platform={Secret}&author={Secret}&branch=main", Private);
        var details = new { job_details = new[] { new { title = Secret, value = Secret } } };
        var job = new
        {
            job_guid = "j1",
            result = "testfailed",
            machine = Secret,
            product_name = Secret,
            group_name = Secret,
        };
        (string Path, object Body)[] contents =
        [
            ("jobs", new[] { new { revision = "abc123", job } }),
            ("artifacts", new[] { new { job_guid = "j1", name = "Job Info", type = "json", blob = details } }),
            ("notes", new { job_guid = "j1", classification = "intermittent", text = Secret }),
            ("bug_links", new { job_guid = "j1", bug_id = 1 }),
            ("known_issues", new { bug = "1", summary = $"needle {Secret}", test = "bad-*" }),
            ("quarantines", new { test = "other", owner = Secret, reason = Secret, ends_at = "2026-04-01" }),
            ("jobs", new[] { new { revision = "abc123", job = new { job_guid = "j2", state = "running" } } }),
            ("jobs/j2/steps/build/output/stdout?offset=0", $"needle {Secret}\n"),
            ("metrics", new { revision = "abc123", values = new[] { new { suite = Secret, value = 1 } } }),
        ];
        foreach (var (path, body) in contents)
        {
            var reply = await server.PostAsync($"/api/v1/projects/{Private}/{path}", body);
            Assert.True(reply.Status < 300, $"{path}: {reply.Text}");
        }

        var hook = new { secret = Secret, repository = $"team/{Secret}" };
        (await server.SendAsync(HttpMethod.Put, $"/api/v1/projects/{Private}/push_sources/github", hook)).Expect(200);
        var reader = new { name = Secret, project = Private, role = "read", id = "1", secret = Reader };
        (await server.PostAsync("/api/v1/tokens", reader)).Expect(201);
        await server.ReportAsync(Samples.RawLog, "revision=def456&job=unit", Public);

        // Otherwise the worker would change the series between two readings.
        await server.Service<Logherd.Features.Metrics.AlertDetector>().EvaluateAsync(default);
        var values = new Dictionary<string, string>
        {
            ["guid"] = "j1",
            ["with"] = "j1",
            ["revision"] = "abc123",
            ["algorithm"] = "sha512",
            ["hash"] = Samples.Sha512(Log),
            ["test"] = "bad-needle",
            ["q"] = "needle",
            ["search"] = "needle",
            ["end_line"] = "9",
            ["kind"] = "github",
        };

        // Events come in order, so all those of the private project lie before the first of the public one.
        var walker = new RouteWalker(server, values, endOfStreams: Public);
        await walker.TakeFormTokenAsync();
        return walker;
    }

    private async Task WalkProjectAsync(RouteWalker walker, Call call, string stranger)
    {
        foreach (var token in new[] { NoToken, stranger })
        {
            var hidden = await SendAsync(walker, call, Private, token);
            var missing = await SendAsync(walker, call, Absent, token);
            Check(IsDenied(hidden.Status) || hidden.Status == 404, call, $"lets a stranger in ({hidden.Status})");
            Check(
                missing == (hidden.Status, hidden.Text.Replace(Private, Absent)),
                call,
                "tells a private project from none");
        }

        var asReader = (await SendAsync(walker, call, Private, Reader)).Status;
        var mayRead = call.IsRead && !call.AsksForMoreThanReading && !ReadOnlyByAdmins.Contains(call.Name);
        Check(mayRead ? asReader < 500 && !IsDenied(asReader) : IsDenied(asReader), call, $"answers a read token {asReader}");
        if (!mayRead)
        {
            var asNobody = (await SendAsync(walker, call, Public, NoToken)).Status;
            Check(IsDenied(asNobody), call, $"needs no token in a public project ({asNobody})");
        }

        // The stranger's own project, with the ids of the private one.
        CheckForLeak(call, await SendAsync(walker, call, Public, stranger));
    }

    private async Task WalkOtherAsync(RouteWalker walker, Call call, string stranger)
    {
        var asNobody = await SendAsync(walker, call, "", NoToken);
        var asReader = await SendAsync(walker, call, "", Reader);
        var asStranger = await SendAsync(walker, call, "", stranger);
        CheckForLeak(call, asNobody);
        CheckForLeak(call, asStranger);
        if (OpenToAll.Contains(call.Name))
        {
            Check(!call.IsRead || !IsDenied(asNobody.Status), call, "is listed as open, and is not");
            return;
        }

        Check(IsDenied(asNobody.Status), call, $"needs no token ({asNobody.Status})");
        Check(IsDenied(asReader.Status), call, $"takes a read token ({asReader.Status})");
        Check(
            IsDenied(asStranger.Status) || OpenToAnyProject.Contains(call.Name),
            call, $"takes any project's token ({asStranger.Status})");
    }

    private void CheckForLeak(Call call, (int Status, string Text) answer)
    {
        Check(answer.Status < 500, call, $"fails ({answer.Status})");
        Check(!answer.Text.Contains(Secret) && !answer.Text.Contains(Private), call, "leaks the private project");
    }

    private void Check(bool isRight, Call call, string problem)
    {
        if (!isRight)
        {
            _problems.Add($"{call} {problem}");
        }
    }
}
