using Logherd.Features.Metrics;
using Logherd.Features.Notifications;
using static Logherd.Server.Tests.NotifyingServer;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>Which rules speak of which pushes, and when.</summary>
public sealed class OccasionTests : IAsyncLifetime
{
    private readonly TestClock _clock = new();
    private Receiver _receiver = null!;

    public async ValueTask InitializeAsync() => _receiver = await Receiver.StartAsync();

    public ValueTask DisposeAsync() => _receiver.DisposeAsync();

    [Theory]
    [BothSizes]
    public async Task NoRuleSpeaksBeforeAPushHasSettled(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, Occasions.Names);
        await SendFivePushesAsync(story);

        await story.PassAsync(seconds: 59);

        Assert.Empty(Heard());
    }

    [Theory]
    [BothSizes]
    public async Task EachRuleSpeaksOnceOfThePushesThatItIsAbout(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, Occasions.Names);
        await SendFivePushesAsync(story);

        await story.PassAsync(seconds: 59);
        await story.PassAsync(seconds: 1);

        Assert.Equal(
            ["all 1 2 3 4 5", "change 2 4", "failing 2 3", "new_failures 2", "passing 1 4 5", "problem 2"], Heard());
    }

    [Theory]
    [BothSizes]
    public async Task AMessageGivesTheFailuresOfItsPushWithWorkingLinks(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, Occasions.Names);
        await SendFivePushesAsync(story);

        await story.PassAsync();

        var problem = _receiver.Requests.Single(request => request.Path == "/problem").Json;
        Assert.Equal(
            ("failed", "passed", 2),
            (problem.Text("outcome"), problem.Text("previous_outcome"), problem.Number("jobs")));
        var failure = problem.GetProperty("failures")[0];
        Assert.Equal(
            ("new", "cart", "cart is wrong"), (failure.Text("verdict"), failure.Text("test"), failure.Text("message")));
        Assert.Contains("passed on the previous push", failure.Text("evidence"));
        (await server.GetAsync(failure.Text("url")!)).Expect(200);
        (await server.GetAsync(problem.Text("url")!)).Expect(200);
    }

    [Theory]
    [BothSizes]
    public async Task ALateJobOrARerunIsNewsOnlyIfItChangesWhatWasSaid(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, Occasions.Names);
        await SendFivePushesAsync(story);
        await story.PassAsync();
        _receiver.Take();

        // A late job that changes nothing is no news. One that does, and a rerun that passes, correct what was said.
        await story.RunAsync(1, [], "job=docs");
        await story.RunAsync(3, [], "job=unit");
        await story.RunAsync(5, ["slow"], "job=late");
        await story.PassAsync();

        Assert.Equal(
            ["all 3! 5!", "change 3 5", "failing 3! 5", "new_failures 5", "passing 3 5!", "problem 5"], Heard());
    }

    [Theory]
    [BothSizes]
    public async Task AProblemIsAFailureAfterAPassInPushOrder(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "problem");

        // By arrival, 1 fails after 4 has passed, and 3 fails after 1 has failed.
        await story.RunAsync(4, []);
        await story.PassAsync();
        await story.RunAsync(1, ["cart"]);
        await story.RunAsync(3, ["cart"]);
        await story.PassAsync();
        Assert.Empty(Heard());

        await story.RunAsync(2, []);
        await story.PassAsync();
        Assert.Equal(["problem 3"], Heard());
    }

    [Theory]
    [BothSizes]
    public async Task AProblemWaitsForAnEarlierPushThatIsStillRunning(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "problem");
        await story.RunAsync(4, []);
        await story.PassAsync();

        // 6 ends first, but waits for 5, which turns out to be the one that broke it.
        await story.RunAsync(5, [], "job=docs&branch=main");
        await story.SetJobAsync(5, "unit", "running");
        await story.RunAsync(6, ["login"]);
        await story.PassAsync(seconds: 600);
        Assert.Empty(Heard());

        await story.SetJobAsync(5, "unit", "completed", "busted");
        await story.PassAsync();
        Assert.Equal(["problem 5"], Heard());
    }

    [Fact]
    public async Task ARuleSeesOnlyItsBranchesAndJobs()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "all");
        await story.AddWebhookAsync(_receiver, "passing", jobs: "unit*", branches: "main\nrelease/*");
        await SendPushesWithStuckJobsAsync(story);

        await story.PassAsync();

        Assert.Equal(["passing 1"], Heard());
    }

    [Fact]
    public async Task OnlyBadNewsStopsWaitingForAnUnfinishedJob()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "all");
        await SendPushesWithStuckJobsAsync(story);
        await story.PassAsync();

        await story.PassAsync(seconds: 1800);
        Assert.EndsWith("in 3 jobs, 1 unfinished", _receiver.Requests.Single().Json.Text("summary"));
        Assert.Equal(["all 1"], Heard());
        Assert.Equal(0, await server.CountRowsAsync("watched_pushes"));

        await story.SetJobAsync(2, "stuck", "completed", "success");
        await story.PassAsync();
        Assert.Equal(["all 2"], Heard());
    }

    [Fact]
    public async Task FailuresThatHaveExpiredDoNotMakeTheirPushOneThatPassed()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "all");
        await story.AddWebhookAsync(_receiver, "passing", jobs: "unit*", branches: "main\nrelease/*");
        await SendPushesWithStuckJobsAsync(story);
        await story.PassAsync();
        await story.PassAsync(seconds: 1800);
        await story.SetJobAsync(2, "stuck", "completed", "success");
        await story.PassAsync();
        _receiver.Take();

        const string expire = "DELETE FROM failures; UPDATE pushes SET results_expired_at = 1";
        await server.Database.WriteAsync(session => session.ExecuteAsync(expire), default);
        await story.SetJobAsync(1, "stuck", "completed", "success");
        await story.RunAsync(2, [], "job=late");
        await story.PassAsync();

        Assert.Empty(Heard());
    }

    [Fact]
    public async Task HistoryThatIsFilledInFloodsNobody()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = new NotifyingServer(server, _clock);
        await story.RunAsync(40, ["cart"], "job=unit&branch=before");
        _clock.Now += TimeSpan.FromSeconds(1);
        await story.AddWebhookAsync(_receiver, "all");

        // Only the last of these is news: a commit can be some days old when it is pushed.
        foreach (var push in Enumerable.Range(1, 6))
        {
            await story.RunAsync(push, ["cart"], pushedAt: _clock.Now.AddDays(push - 9));
        }

        await story.RunAsync(7, ["cart"], "job=unit&branch=ancient", _clock.Now.AddDays(-100));
        var imported = new { job_guid = "old", state = "completed", result = "busted", end_timestamp = 1_700_000_000 };
        var envelope = new { revision = Revision(8), job = imported };
        await story.PassAsync();
        (await server.PostAsync("/api/project/app/jobs/", new[] { envelope })).Expect(200);
        await story.PassAsync();
        Assert.Equal(["all 6"], Heard());
    }

    [Fact]
    public async Task AMessagePastTheHourlyLimitIsSkippedUntilItIsSentByHand()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = new NotifyingServer(server, _clock);
        var rule = await story.AddWebhookAsync(_receiver, "all");
        await story.RunAsync(10, []);
        await story.PassAsync();
        _receiver.Take();

        (await server.SendAsync(HttpMethod.Patch, $"{P}/notification_rules/{rule}", new { max_per_hour = 2 }))
            .Expect(200);
        await story.RunAsync(11, []);
        await story.PassAsync();
        await story.RunAsync(12, []);
        await story.PassAsync();
        Assert.Equal(["all 11"], Heard());
        var skipped = Assert.Single(await server.ListAsync($"{P}/deliveries?status=skipped"));
        Assert.Contains("max_per_hour", skipped.Text("detail"));
        (await server.PostAsync($"{P}/deliveries/{skipped.Number("id")}/resend", null)).Expect(202);
        await story.DrainAsync();
        Assert.Equal(["all 12"], Heard());
    }

    [Theory]
    [BothSizes]
    public async Task APushesAlertsMakeOneMessageUnlessTheyAreHistory(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "metric_alert");

        // A push every six hours up to now, so the step at 70 is days old when it can first be seen.
        var points = Enumerable.Range(0, 82).Select(push => new
        {
            revision = Revision(push),
            pushed_at = _clock.Now.AddHours((push - 81) * 6).ToUnixTimeSeconds(),
            values = new[]
            {
                new { suite = "size", value = Level(push) },
                new { suite = "start", value = Level(push) * 2 },
            },
        });
        (await server.PostAsync($"{P}/metrics", points)).Expect(200);
        await server.Service<AlertDetector>().EvaluateAsync(default);
        await story.PassAsync();

        Assert.Equal(4, await server.TotalAsync($"{P}/alerts"));
        var message = _receiver.Requests.Single().Json;
        Assert.Equal(["metric_alert 70"], Heard());
        Assert.Equal("Metric alert: 2 regressions", message.Text("summary"));
        var change = message.GetProperty("metric_changes").EnumerateArray().Single(each => each.Text("name") == "size");
        Assert.Equal(("200", "300", "50"), (change.Text("before"), change.Text("after"), change.Text("percent")));
        (await server.GetAsync(change.Text("url")!)).Expect(200);

        await story.SetJobAsync(70, "unit", "completed", "success");
        await story.PassAsync();
        Assert.Empty(Heard());

        static int Level(int push) => push < 30 ? 100 : push < 70 ? 200 : 300;
    }

    private async Task<NotifyingServer> BeginAsync(TestServer server, params string[] occasions)
    {
        var story = new NotifyingServer(server, _clock);
        foreach (var occasion in occasions)
        {
            await story.AddWebhookAsync(_receiver, occasion);
        }

        return story;
    }

    /// <summary>Each rule that has spoken since the last call, with its pushes. A ! marks an update.</summary>
    private List<string> Heard()
    {
        var byRule = _receiver.Take().GroupBy(request => request.Path[1..], request => request.Json);
        return [.. byRule.Select(rule => $"{rule.Key} {string.Join(' ', rule.Select(Describe).Order())}").Order()];

        static string Describe(JsonElement message) =>
            Convert.ToInt32(message.GetProperty("push").Text("revision")![..4], 16) + (message.Flag("update") ? "!" : "");
    }

    private static async Task SendFivePushesAsync(NotifyingServer story)
    {
        var quarantine = new { test = "shaky", owner = "qa", reason = "Fails at random", ends_at = "2027-01-01" };
        (await story.Server.PostAsync($"{P}/quarantines", quarantine)).Expect(201);

        await story.RunAsync(1, []);
        await story.RunAsync(2, ["cart"]);
        await story.RunAsync(2, ["cart"], "job=unit&platform=mac");
        await story.RunAsync(3, ["cart"]);
        await story.RunAsync(4, []);
        await story.RunAsync(5, ["shaky"]);
    }

    private static async Task SendPushesWithStuckJobsAsync(NotifyingServer story)
    {
        await story.RunAsync(1, [], "job=unit-fast&branch=release/2");
        await story.RunAsync(1, ["cart"], "job=browser");
        await story.SetJobAsync(1, "stuck", "running");
        await story.RunAsync(2, [], "job=unit&branch=topic");
        await story.SetJobAsync(2, "stuck", "pending");
        await story.RunAsync(3, [], "job=docs&branch=main");
        await story.SetJobAsync(3, "unit", "completed", "usercancel");
    }
}
