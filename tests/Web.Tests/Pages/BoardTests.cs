using static Logherd.Web.Tests.SmallHistory;

namespace Logherd.Web.Tests;

public class BoardTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task FiltersChooseAmongPushesAndJobs(Size size)
    {
        var server = await shared.GetAsync(size, SendThreePushesAsync);
        using var visitor = new Visitor(server);

        Assert.Equal("e d c b a", await GuidsAsync(visitor, ""));
        Assert.Equal("c", await GuidsAsync(visitor, "?branch=topic"));
        Assert.Equal("b a", await GuidsAsync(visitor, "?author=release"));
        Assert.Equal("e d a", await GuidsAsync(visitor, "?result=failed"));
        Assert.Equal("c", await GuidsAsync(visitor, "?result=running&platform=mac&tier=2&job=LINT"));
        Assert.Equal("e d", await GuidsAsync(visitor, "?unclassified=true"));
        Assert.Equal(["No push matches"], await visitor.TextsAsync($"{Pushes}?tier=3", ".empty .title"));
    }

    [Theory]
    [BothSizes]
    public async Task ABadFilterIsRefused(Size size)
    {
        var server = await shared.GetAsync(size, SendThreePushesAsync);
        using var visitor = new Visitor(server);

        await visitor.ReadAsync($"{Pushes}?tier=high", 400);
    }

    [Theory]
    [BothSizes]
    public async Task TheGridMarksWhereAFailureBegan(Size size)
    {
        var server = await shared.GetAsync(size, SendThreePushesAsync);
        using var visitor = new Visitor(server);

        Assert.Equal("e b d a", await GuidsAsync(visitor, "/grid"));
        Assert.Equal("e", await GuidsAsync(visitor, "/grid", "a.fresh"));
    }

    [Theory]
    [BothSizes]
    public async Task KeysLeadFromOneUnclassifiedJobToTheNext(Size size)
    {
        var server = await shared.GetAsync(size, SendThreePushesAsync);
        using var visitor = new Visitor(server);

        Assert.Equal("d", await GuidsAsync(visitor, "/jobs/e", "[data-key=n]"));
        Assert.Equal("e", await GuidsAsync(visitor, "/jobs/d", "[data-key=p], [data-key=n]"));
    }

    [Theory]
    [BothSizes]
    public async Task TheFrontPageCountsUnclassifiedJobs(Size size)
    {
        var server = await shared.GetAsync(size, SendThreePushesAsync);
        using var visitor = new Visitor(server);

        Assert.Equal(["2 unclassified"], await visitor.TextsAsync("/", ".projects .end"));
    }

    [Theory]
    [BothSizes]
    public async Task ManyPassingJobsAreFoldedAndCanBePagedThrough(Size size)
    {
        var server = await shared.GetAsync(size, SendLargePushesAsync);
        using var visitor = new Visitor(server);

        Assert.Equal(["shard 249", "249 passed"], await visitor.TextsAsync($"{Pushes}/pushes/1cc", ".jobs .job"));
        var unfolded = (await visitor.ReadAsync(Pushes)).QuerySelector(".folded")!.GetAttribute("href")!;
        Assert.Equal(249, (await AllPagesAsync(visitor, unfolded, "jobs", 2, "a.job")).Distinct().Count());
    }

    [Theory]
    [BothSizes]
    public async Task AJobsResultsAndFailuresArePagedWithNothingLost(Size size)
    {
        var server = await shared.GetAsync(size, SendLargePushesAsync);
        using var visitor = new Visitor(server);
        const string job = $"{Pushes}/jobs/big";

        var results = await AllPagesAsync(visitor, $"{job}?", "results", 3, "#results td a");
        Assert.Equal((110, 110), (results.Count, results.Distinct().Count()));
        Assert.Equal(25, (await AllPagesAsync(visitor, $"{job}?", "failures", 2, "#failures h3")).Distinct().Count());
    }

    [Theory]
    [BothSizes]
    public async Task AJobsResultsCanBeFiltered(Size size)
    {
        var server = await shared.GetAsync(size, SendLargePushesAsync);
        using var visitor = new Visitor(server);
        const string job = $"{Pushes}/jobs/big";

        var found = await visitor.TextsAsync($"{job}?test=ONE2&outcome=passed", "#results td a");

        Assert.Equal(["one25", "one26", "one27", "one28", "one29"], found);
    }

    private static async Task<string> GuidsAsync(Visitor visitor, string path, string selector = "a.job")
    {
        var links = (await visitor.ReadAsync(Pushes + path)).QuerySelectorAll(selector);
        return string.Join(' ', links.Select(link => link.GetAttribute("href")!.Split('/')[^1]));
    }

    private static async Task SendThreePushesAsync(TestServer server)
    {
        await server.PushAsync(1, "First", author: "Release Bot");
        await server.PushAsync(2, "Aside", branch: "topic");
        await server.PushAsync(3, "Third");
        await server.CollectAsync(
            "jobs",
            Job(1, "a", "shard 10", "testfailed"),
            Job(1, "b", "shard 2", "success"),
            Job(2, "c", "lint", "running", "mac", tier: 2),
            Job(3, "d", "shard 10", "testfailed"),
            Job(3, "e", "shard 2", "busted"));
        (await server.PostAsync($"{TestClient.P}/notes", new { job_guid = "a", classification = "infra" })).Expect(201);
    }

    private static async Task<List<string>> AllPagesAsync(
        Visitor visitor, string path, string parameter, int pages, string selector)
    {
        List<string> texts = [];
        for (var page = 1; page <= pages; page++)
        {
            texts.AddRange(await visitor.TextsAsync($"{path}&{parameter}={page}", selector));
        }

        return texts;
    }

    private static async Task SendLargePushesAsync(TestServer server)
    {
        var shards = Enumerable.Range(0, 250).Select(
            n => Job(1, $"j{n}", $"shard {n}", n == 249 ? "busted" : "success"));
        await server.CollectAsync("jobs", [.. shards]);
        await server.TestsAsync(
            2, "big", [.. Enumerable.Range(0, 70).Select(n => ($"one{n}", n < 25 ? "broke" : null))]);
        await server.TestsAsync(2, "big", [.. Enumerable.Range(0, 40).Select(n => ($"two{n}", (string?)null))]);
    }
}
