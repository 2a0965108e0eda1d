using System.Xml.Linq;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class FeedTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private static readonly XNamespace Atom = "http://www.w3.org/2005/Atom";

    [Theory]
    [BothSizes]
    public async Task TheBadgeIsPendingUntilAPushHasAnOutcome(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendJobAsync(server, 1, "running");

        Assert.Equal("build: pending", await BadgeAsync(server));
    }

    [Theory]
    [BothSizes]
    public async Task TheBadgeShowsTheLatestPushOfTheMainBranch(Size size)
    {
        var server = await shared.GetAsync(size, SendAFailureOnMainAsync);

        Assert.Equal("build: failing", await BadgeAsync(server));
    }

    [Theory]
    [BothSizes]
    public async Task TheBadgeCanBeNarrowedToABranchJobOrPlatform(Size size)
    {
        var server = await shared.GetAsync(size, SendAFailureOnMainAsync);

        Assert.Equal("topic: passing", await BadgeAsync(server, "branch=topic"));
        Assert.Equal("unit-lint: passing", await BadgeAsync(server, "job=unit-lint"));
        Assert.Equal("style: passing", await BadgeAsync(server, "job__contains=LINT&label=style"));
        Assert.Equal("build: passing", await BadgeAsync(server, "platform=linux"));
    }

    [Theory]
    [BothSizes]
    public async Task TheBadgeOfAJobThatNeverRanIsUnknown(Size size)
    {
        var server = await shared.GetAsync(size, SendAFailureOnMainAsync);

        Assert.Equal("lint: unknown", await BadgeAsync(server, "job=lint"));
    }

    [Theory]
    [BothSizes]
    public async Task AMisspeltFilterOfTheBadgeIsRefused(Size size)
    {
        var server = await shared.GetAsync(size, SendAFailureOnMainAsync);

        (await server.GetAsync($"{P}/badge.svg?brunch=topic")).ExpectProblem(400, "brunch");
    }

    [Theory]
    [BothSizes]
    public async Task OnlyARerunTurnsAFailingBadgeGreen(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await SendAFailureOnMainAsync(server);

        // Another shard that passes changes nothing, and neither does a push in progress. A rerun does.
        await app.RunAsync(3, "other", "job=unit&branch=main");
        await SendJobAsync(server, 5, "pending");
        Assert.Equal("build: failing", await BadgeAsync(server));
        await app.RunAsync(3, "pay, ship", "job=unit&branch=main");
        Assert.Equal("build: passing", await BadgeAsync(server));
    }

    [Theory]
    [BothSizes]
    public async Task TheFeedIsEmptyWhileNothingFails(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "pay", "job=unit&branch=main");

        Assert.Empty(await EntriesAsync(server, ""));
    }

    [Theory]
    [BothSizes]
    public async Task TheFeedHasAnEntryForEachFailedJob(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoFailedJobsAsync);

        var entries = await EntriesAsync(server, "");

        Assert.Equal(
            ["build: busted on p3-rev, topic", "unit: testfailed on p2-rev, main"],
            entries.Select(entry => Child(entry, "title")));
        Assert.Equal(
            $"{server.Url}/projects/app/jobs/a%2Fb", (string?)entries[1].Element(Atom + "link")!.Attribute("href"));
        Assert.NotEqual(Child(entries[0], "id"), Child(entries[1], "id"));
    }

    [Theory]
    [BothSizes]
    public async Task AFeedEntryShowsTheFirstFailuresOrElseTheCause(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoFailedJobsAsync);

        var entries = await EntriesAsync(server, "");

        Assert.Contains("unknown type name 'basket'", Child(entries[0], "content"));
        Assert.Contains("t10 wrong sum", Child(entries[1], "content"));
        Assert.Contains("There are more failures.", Child(entries[1], "content"));
    }

    [Theory]
    [BothSizes]
    public async Task AFeedEntryKeepsItsIdUnderAFilter(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoFailedJobsAsync);

        var entries = await EntriesAsync(server, "");

        Assert.Equal(Child(entries[1], "id"), Child(Assert.Single(await EntriesAsync(server, "branch=main")), "id"));
        Assert.Equal(Child(entries[0], "id"), Child(Assert.Single(await EntriesAsync(server, "job=build")), "id"));
    }

    [Fact]
    public async Task NamesStayTextInTheFeedAndTheBadge()
    {
        const string odd = "<script>a&b</script>]]>\"\r\n\u0001\uFFFF\u202Eend";
        const string shown = "<script>a&b</script>]]>\"     end";
        var escaped = Uri.EscapeDataString(odd);
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(
            Samples.LogOf($"bad {odd}"), $"revision={escaped}&job={escaped}&branch={escaped}&author={escaped}");

        var feed = Parse(await server.GetAsync($"{P}/failures.atom?job={escaped}"), "application/atom+xml");
        var badge = Parse(await server.GetAsync($"{P}/badge.svg?branch={escaped}"), "image/svg+xml");

        Assert.Equal($"{shown}: testfailed on {shown}, {shown}", Child(feed.Element(Atom + "entry")!, "title"));
        Assert.Contains($"bad {shown} broke", feed.Value);
        Assert.Equal($"{shown}: failing", (string?)badge.Attribute("aria-label"));
        Assert.DoesNotContain(
            feed.Descendants().Concat(badge.Descendants()), element => element.Name.LocalName == "script");
    }

    [Fact]
    public async Task ACacheRevalidatesByETag()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.LogOf("bad"));

        string[] paths = [$"{P}/failures.atom", $"{P}/badge.svg"];
        foreach (var path in paths)
        {
            var first = await server.GetAsync(path, NoToken);
            var again = new HttpRequestMessage(HttpMethod.Get, path)
            {
                Headers = { { "If-None-Match", first.Headers["ETag"] } },
            };
            Assert.Equal("no-cache", first.Headers["Cache-Control"]);
            (await server.SendAsync(again)).Expect(304);
        }
    }

    [Fact]
    public async Task APrivateProjectHasNoFeedOrBadgeForStrangers()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.LogOf("bad"));
        await server.MakePrivateAsync("app");
        var reader = await server.CreateTokenAsync("app", "read");

        string[] paths = [$"{P}/failures.atom", $"{P}/badge.svg"];
        foreach (var path in paths)
        {
            var absent = await server.GetAsync(path.Replace("/app/", "/nil/"), NoToken);
            Assert.Equal(absent.Text.Replace("nil", "app"), (await server.GetAsync(path, NoToken)).Expect(404).Text);
            Assert.Equal(
                "private, no-cache", (await server.GetAsync(path, reader)).Expect(200).Headers["Cache-Control"]);
        }
    }

    private static string Child(XElement entry, string name) => entry.Element(Atom + name)!.Value;

    private static XElement Parse(Reply reply, string mediaType)
    {
        Assert.Equal($"{mediaType}; charset=utf-8", reply.Expect(200).Headers["Content-Type"]);
        return XElement.Parse(reply.Text, LoadOptions.PreserveWhitespace);
    }

    private static async Task<string?> BadgeAsync(TestServer server, string query = "") =>
        (string?)Parse(await server.GetAsync($"{P}/badge.svg?{query}", NoToken), "image/svg+xml").Attribute(
            "aria-label");

    private static async Task SendJobAsync(TestServer server, int push, string state)
    {
        var job = new { job_guid = $"waits-{push}", name = "slow", state };
        var envelope = new
        {
            revision = Timeline.Revision(push),
            branch = "main",
            pushed_at = Timeline.TimeOf(push),
            job,
        };
        (await server.PostAsync($"{P}/jobs", new[] { envelope })).Expect(200);
    }

    private static async Task SendAFailureOnMainAsync(TestServer server)
    {
        var app = new Timeline(server, "app");
        await SendJobAsync(server, 1, "running");
        await app.RunAsync(3, "pay=card refused, ship", "job=unit&branch=main");
        await app.RunAsync(3, "style", "job=unit-lint&branch=main&platform=linux");
        await app.RunAsync(2, "pay, ship", "job=unit&branch=main");
        await app.RunAsync(4, "pay, ship", "job=unit&branch=topic&base=main");
    }

    private static async Task<List<XElement>> EntriesAsync(TestServer server, string query) =>
    [
        .. Parse(await server.GetAsync($"{P}/failures.atom?{query}", NoToken), "application/atom+xml")
            .Elements(Atom + "entry"),
    ];

    private static async Task SendTwoFailedJobsAsync(TestServer server)
    {
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "pay", "job=unit&branch=main");
        await app.RunAsync(
            2,
            string.Join(", ", Enumerable.Range(1, 11).Select(test => $"t{test}=wrong sum")),
            "job=unit&branch=main&guid=a/b");
        await app.SendAsync(
            3,
            "src/cart.c:12:3: error: unknown type name 'basket'\nmake: *** [all] Error 2\n",
            "job=build&branch=topic");
    }
}
