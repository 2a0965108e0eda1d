using static Logherd.Server.Tests.NotifyingServer;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public sealed class GitHubTests : IAsyncLifetime
{
    private const string OnBranch = "job=unit&branch=topic&base=main";

    private readonly TestClock _clock = new();
    private Receiver _receiver = null!;
    private StandInGitHub _github = null!;

    public async ValueTask InitializeAsync()
    {
        _receiver = await Receiver.StartAsync();
        _github = new StandInGitHub(_receiver);
    }

    public ValueTask DisposeAsync() => _receiver.DisposeAsync();

    [Fact]
    public async Task ATestOfAStatusRuleChecksTheRepository()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        await BeginAsync(server, "github_status");

        Assert.Contains("knows the repository", (await CommandRun.StartAsync(server, "notify", "test", "1")).Output);
    }

    [Fact]
    public async Task AStatusIsAnErrorWhileAShardIsMissingAndASuccessOnceOverridden()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "github_status");

        await story.RunAsync(1, [], "job=unit&branch=main&shard=1/2");
        await story.PassAsync();
        var before = _github.Statuses.Last().Status;
        (await server.PostAsync($"{P}/pushes/{Revision(1)}/override", new { reason = "No runners" })).Expect(200);
        await story.PassAsync();

        Assert.Equal("error", before.Text("state"));
        Assert.Equal("success", _github.Statuses.Last().Status.Text("state"));
        Assert.StartsWith("Overridden", _github.Statuses.Last().Status.Text("description"));
    }

    [Fact]
    public async Task AStatusTurnsToAnErrorWhenAGateExpectsAJobThatNeverReported()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "github_status");
        await story.RunAsync(1, []);
        await story.PassAsync();

        (await server.SendAsync(HttpMethod.Put, $"{P}/pushes/{Revision(1)}/expectations", """{"expect": ["e2e"]}"""))
            .Expect(204);
        await story.PassAsync();

        Assert.Equal(["success", "error"], _github.Statuses.TakeLast(2).Select(status => status.Status.Text("state")));
    }

    [Fact]
    public async Task AStatusFollowsTheGate()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "github_status");

        await story.RunAsync(1, []);
        await story.RunAsync(2, ["cart"]);
        await story.RunAsync(3, ["cart"]);
        await story.SetJobAsync(4, "unit", "completed", "usercancel");
        await server.ReportAsync(Samples.LogOf("home"), $"revision={Revision(5)[..12]}&job=unit");
        await story.SetJobAsync(6, "docs", "completed", "superseded");
        await story.SetJobAsync(6, "unit", "completed", "success");
        await story.PassAsync();

        var byCommit = _github.Statuses.ToLookup(status => status.Commit, status => status.Status.Text("state"));
        Assert.Equal(
            [
                "pending success", "pending failure", "pending success", "pending error", "pending success",
                "pending error",
            ],
            Enumerable.Range(1, 6).Select(push => string.Join(' ', byCommit[Revision(push)])));
        var inherited = _github.Statuses.Last(status => status.Commit == Revision(3)).Status;
        Assert.Equal(
            ("logherd/app", "Failed, nothing new: 1 inherited failure in 1 job", $"{server.Url}/projects/app/pushes/{Revision(3)}"),
            (inherited.Text("context"), inherited.Text("description"), inherited.Text("target_url")));
    }

    [Fact]
    public async Task ARevisionThatIsNoCommitGetsNoStatus()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "github_status");

        await server.ReportAsync(Samples.LogOf("home"), "revision=nightly&job=unit");
        await story.PassAsync();

        Assert.Equal(["skipped", "skipped"], await server.ColumnAsync($"{P}/deliveries?revision=nightly", "status"));
    }

    [Fact]
    public async Task AStatusThatWasReplacedCannotBeSentAgain()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "github_status");
        await story.RunAsync(1, []);
        await story.RunAsync(2, ["cart"]);
        await story.PassAsync();

        var pending = (await server.ColumnAsync($"{P}/deliveries?revision={Revision(2)}&order=id", "id"))[0];
        (await server.PostAsync($"{P}/deliveries/{pending}/resend", null)).ExpectProblem(409, "has replaced");
    }

    [Theory]
    [BothSizes]
    public async Task AnOpenPullRequestGetsOneCommentOnItsFailuresAndRegressions(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "github_comment");
        _github.PullRequests.Add((5, "closed", [Revision(3)]));
        _github.PullRequests.Add((6, "open", [Revision(3), Revision(9)]));
        _github.PullRequests.Add((7, "open", [Revision(3)]));
        _github.Comments.AddRange([("7", "Nice"), ("7", "<!-- logherd 0 99999999999999 9 -->"), ("7", "Thanks")]);
        _github.LosesNextAnswer = true;

        await story.RunAsync(1, []);
        await story.RunAsync(3, ["cart", HostileName], OnBranch);
        await MeasureAsync(server, push: 1, size: 2000, start: 50);
        await MeasureAsync(server, push: 3, size: 2500, start: 50.5);
        await story.PassAsync();
        await story.PassAsync(seconds: 10);

        Assert.Equal(
            ["sent The comment on pull request 7 is updated.", "skipped No open pull request holds the commit."],
            (await story.LogAsync("status", "detail")).Order());
        var (number, comment) = Assert.Single(_github.Comments.Skip(3));
        Assert.Equal("7", number);
        Assert.Contains("- **new**: `cart` in `unit`\n  Cause: `cart is wrong`", comment);
        Assert.Contains(
            "`` <b>x</b> *y* `z` [l](http://127.0.0.1/) @here <!channel> #1  Bcc: eve@example.com . ``", comment);
        Assert.Contains("**regression**: `size` went from 2,000 to 2,500 `kB` (+25%)", comment);
        Assert.DoesNotContain("`start`", comment);
    }

    [Theory]
    [BothSizes]
    public async Task TheCommentStaysAboutTheLatestPushWhicheverEndsLast(Size size)
    {
        await using var server = await TestServer.StartAsync(size, _clock, _receiver.Allowed);
        var story = await BeginAsync(server, "github_comment");
        _github.PullRequests.Add((7, "open", [Revision(3)]));
        _github.Comments.AddRange([("7", "Nice"), ("7", "<!-- logherd 0 99999999999999 9 -->"), ("7", "Thanks")]);
        await story.RunAsync(1, []);
        await story.RunAsync(3, ["cart", HostileName], OnBranch);
        await story.PassAsync();

        // These two know their pull request, and the results of the earlier one come last.
        foreach (var push in (int[])[4, 2])
        {
            await story.RunAsync(push, [], $"{OnBranch}&pull_request=7");
            await story.PassAsync();
        }

        var (_, comment) = Assert.Single(_github.Comments.Skip(3));
        Assert.Contains($"**Fixed: no failures in 1 job**\nIn `app` `topic` `{Revision(4)[..12]}`", comment);
        Assert.Contains("The comment on pull request 7 is about a later push.", await story.LogAsync("detail"));
    }

    [Fact]
    public async Task RateLimitsAreWaitedOutBeforeARedirectIsFollowed()
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, _clock, _receiver.Allowed, "notify-settle=86400");
        var story = await BeginAsync(server, "github_status");
        var reset = _clock.Now.AddSeconds(1000).ToUnixTimeSeconds();
        _receiver.AnswerOnce(403, "{}", "x-ratelimit-remaining: 0", $"x-ratelimit-reset: {reset}");
        _receiver.AnswerOnce(403, """{"message": "You have exceeded a secondary rate limit"}""");
        _receiver.AnswerOnce(429, "", "retry-after: 500");
        _receiver.AnswerOnce(502);
        _receiver.AnswerOnce(307, "", $"Location: /api/v3/repos/shop/app/statuses/{Revision(9)}");
        await story.RunAsync(1, []);
        await story.DrainAsync();

        foreach (var seconds in (int[])[1000, 120, 500, 80])
        {
            Assert.Single(_receiver.Take());
            await story.PassAsync(seconds - 1);
            Assert.Empty(_receiver.Requests);
            await story.PassAsync(seconds: 1);
        }

        Assert.Equal(Revision(9), Assert.Single(_github.Statuses).Commit);
    }

    [Fact]
    public async Task AnAnswerThatTakesTheLastRequestHoldsBackTheNextMessage()
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, _clock, _receiver.Allowed, "notify-settle=86400");
        var story = await BeginAsync(server, "github_status");
        await story.RunAsync(1, []);
        await story.DrainAsync();

        _receiver.AnswerOnce(
            201, "{}", "x-ratelimit-remaining: 0", $"x-ratelimit-reset: {_clock.Now.ToUnixTimeSeconds() + 30}");
        await story.RunAsync(2, []);
        await story.RunAsync(3, []);
        await story.PassAsync(seconds: 29);

        Assert.Equal(["sent", "sent", "pending"], await story.LogAsync("status"));
    }

    [Fact]
    public async Task AnotherRefusalIsFinalWithTheTokenHidden()
    {
        await using var server = await TestServer.StartAsync(
            Size.Embedded, _clock, _receiver.Allowed, "notify-settle=86400");
        var story = await BeginAsync(server, "github_status");
        await story.RunAsync(1, []);
        await story.DrainAsync();
        _receiver.AnswerOnce(
            201, "{}", "x-ratelimit-remaining: 0", $"x-ratelimit-reset: {_clock.Now.ToUnixTimeSeconds() + 30}");
        _receiver.AnswerOnce(403, $$"""{"message": "Resource not accessible by {{StandInGitHub.Token}}"}""");
        await story.RunAsync(2, []);
        await story.RunAsync(3, []);
        await story.PassAsync(seconds: 29);
        await story.PassAsync(seconds: 1);

        Assert.Equal(
            "failed The target answered 403: Resource not accessible by ***.",
            (await story.LogAsync("status", "detail"))[2]);
        await story.AssertNotServedAsync(StandInGitHub.Token);
    }

    private static async Task MeasureAsync(TestServer server, int push, double size, double start)
    {
        object[] values = [new { suite = "size", value = size, unit = "kB" }, new { suite = "start", value = start }];
        (await server.PostAsync($"{P}/metrics", new { revision = Revision(push), values })).Expect(200);
    }

    private async Task<NotifyingServer> BeginAsync(TestServer server, string target)
    {
        var story = new NotifyingServer(server, _clock);
        await story.AddRuleAsync(
            new { target, repository = "shop/app", endpoint = _github.Endpoint, secret = StandInGitHub.Token });
        return story;
    }
}
