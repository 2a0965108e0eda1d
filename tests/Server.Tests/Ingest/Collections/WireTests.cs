using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>Replays what Mozilla's real clients sent, each request at the time it was recorded.</summary>
public class WireTests
{
    private const string Project = "/api/project/mozilla-central";

    /// <summary>Pushes, then each job's messages in turn, then what hangs on jobs, then reads.</summary>
    private static readonly string[] Stages =
        ["-get-", "parse-status", "artifact", "completed", "objectstore.", "retry", "running", "pending", ""];

    [Theory]
    [Trait("Speed", "Slow")]
    [BothSizes]
    public async Task EveryRecordedRequestGetsTheRightAnswer(Size size)
    {
        var names = Directory.GetFiles(Corpus.PathOf("wire"), "*.json").Select(path => Path.GetFileName(path)).ToList();
        var reads = names.Where(name => name.StartsWith("readonly", StringComparison.Ordinal));
        foreach (var (prefix, expected) in new[]
        {
            ("oauth2014", new[] { "completed testfailed -" }),
            ("oauth2015", ["completed retry -", "completed testfailed -", "pending unknown coalesced"]),
            ("hawk", ["completed testfailed -"]),
        })
        {
            var clock = new TestClock();
            await using var server = await TestServer.StartAsync(
                size, clock, "roles=api", "public-url=https://logherd.example.com");
            var ordered = names.Where(name => name.StartsWith(prefix, StringComparison.Ordinal)).Concat(reads)
                .OrderByDescending(name => Array.FindIndex(Stages, name.Contains))
                .ThenBy(name => name, StringComparer.Ordinal);
            foreach (var name in ordered)
            {
                await ReplayAsync(server, clock, name[..^".json".Length]);
            }

            await CheckStoredAsync(server, expected);
        }
    }

    private static async Task ReplayAsync(TestServer server, TestClock clock, string name)
    {
        var request = new RecordedRequest(name);
        var auth = request.Record.GetProperty("auth");
        var scheme = auth.Text("type");
        clock.Now = DateTimeOffset.FromUnixTimeSeconds(request.Record.Number("clock"));
        if (scheme == "none")
        {
            (await request.ReplayAsync(server)).Expect(request.Record.Text("method") == "GET" ? 200 : 401);
            return;
        }

        var (id, secret) = scheme == "hawk" ? ("id", "key") : ("consumer_key", "consumer_secret");
        await server.PostAsync(
            "/api/v1/tokens", new { name = scheme, signing = true, id = auth.Text(id), secret = auth.Text(secret) });
        var refusal = scheme == "hawk" ? 401 : 403;
        var reply = await request.ReplayAsync(server);
        if (request.Record.GetProperty("expect").Flag("authentic"))
        {
            Assert.True(reply.Status == 200, $"{name}: {reply.Text}");
            Assert.Contains("nonce", (await request.ReplayAsync(server)).Expect(refusal).Text);
        }
        else
        {
            Assert.Contains(
                name.Contains("altered") ? "body is not" : "signature is wrong", reply.Expect(refusal).Text);
        }
    }

    private static async Task CheckStoredAsync(TestServer server, string[] expected)
    {
        var jobs = await server.ResultsAsync($"{Project}/jobs/");
        var shown = jobs.Select(
            job => $"{job.Show("state", "result")} {(job.Text("job_coalesced_to_guid") is null ? "-" : "coalesced")}");
        Assert.Equal(expected, shown.Order());

        var push = Assert.Single(await server.ResultsAsync($"{Project}/resultset/", NoToken));
        Assert.Contains("é", push.GetProperty("revisions")[0].Text("comments"));

        var failed = jobs.Single(job => job.Text("result") == "testfailed");
        var artifacts = await server.ResultsAsync($"{Project}/artifact/?job_id={failed.Number("id")}");
        Assert.Subset(
            artifacts.Select(artifact => artifact.Text("name")).ToHashSet(),
            new HashSet<string?> { "Job Info", "my-artifact", "text_log_summary" });
        var summary = artifacts.Single(artifact => artifact.Text("name") == "text_log_summary");
        Assert.Equal(JsonValueKind.Object, summary.GetProperty("blob").ValueKind);
        Assert.Single(await server.ResultsAsync($"/api/jobdetail/?job_guid={failed.Text("job_guid")}"));
    }
}
