using Logherd.Web.Display;
using static Logherd.Web.Tests.SmallHistory;

namespace Logherd.Web.Tests;

public class BoardTests
{
    [Theory]
    [BothSizes]
    public async Task FiltersChooseAmongPushesAndJobsAndTheGridMarksWhereAFailureBegan(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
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
        using var visitor = new Visitor(server);

        Assert.Equal("e d c b a", await GuidsAsync(""));
        Assert.Equal("c", await GuidsAsync("?branch=topic"));
        Assert.Equal("b a", await GuidsAsync("?author=release"));
        Assert.Equal("e d a", await GuidsAsync("?result=failed"));
        Assert.Equal("c", await GuidsAsync("?result=running&platform=mac&tier=2&job=LINT"));
        Assert.Equal("e d", await GuidsAsync("?unclassified=true"));
        Assert.Equal(["No push matches"], await visitor.TextsAsync($"{Pushes}?tier=3", ".empty .title"));
        await visitor.ReadAsync($"{Pushes}?tier=high", 400);

        Assert.Equal("e b d a", await GuidsAsync("/grid"));
        Assert.Equal("e", await GuidsAsync("/grid", "a.fresh"));
        Assert.Equal("d", await GuidsAsync("/jobs/e", "[data-key=n]"));
        Assert.Equal("e", await GuidsAsync("/jobs/d", "[data-key=p], [data-key=n]"));
        Assert.Equal(["2 unclassified"], await visitor.TextsAsync("/", ".projects .end"));

        async Task<string> GuidsAsync(string path, string selector = "a.job")
        {
            var links = (await visitor.ReadAsync(Pushes + path)).QuerySelectorAll(selector);
            return string.Join(' ', links.Select(link => link.GetAttribute("href")!.Split('/')[^1]));
        }
    }

    [Theory]
    [BothSizes]
    public async Task WhatIsLargeIsFoldedOrPagedAndNothingIsLost(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var shards = Enumerable.Range(0, 250).Select(
            n => Job(1, $"j{n}", $"shard {n}", n == 249 ? "busted" : "success"));
        await server.CollectAsync("jobs", [.. shards]);
        await server.TestsAsync(
            2, "big", [.. Enumerable.Range(0, 70).Select(n => ($"one{n}", n < 25 ? "broke" : null))]);
        await server.TestsAsync(2, "big", [.. Enumerable.Range(0, 40).Select(n => ($"two{n}", (string?)null))]);
        using var visitor = new Visitor(server);

        Assert.Equal(["shard 249", "249 passed"], await visitor.TextsAsync($"{Pushes}/pushes/1cc", ".jobs .job"));
        var unfolded = (await visitor.ReadAsync(Pushes)).QuerySelector(".folded")!.GetAttribute("href")!;
        Assert.Equal(249, (await AllPagesAsync(unfolded, "jobs", 2, "a.job")).Distinct().Count());

        const string job = $"{Pushes}/jobs/big";
        var results = await AllPagesAsync($"{job}?", "results", 3, "#results td a");
        Assert.Equal((110, 110), (results.Count, results.Distinct().Count()));
        Assert.Equal(25, (await AllPagesAsync($"{job}?", "failures", 2, "#failures h3")).Distinct().Count());
        var found = await visitor.TextsAsync($"{job}?test=ONE2&outcome=passed", "#results td a");
        Assert.Equal(["one25", "one26", "one27", "one28", "one29"], found);

        async Task<List<string>> AllPagesAsync(string path, string parameter, int pages, string selector)
        {
            List<string> texts = [];
            for (var page = 1; page <= pages; page++)
            {
                texts.AddRange(await visitor.TextsAsync($"{path}&{parameter}={page}", selector));
            }

            return texts;
        }
    }

    [Fact]
    public void NamesSortAsPeopleSortThem()
    {
        string?[] sorted =
            [null, "a", "B", "shard", "shard 02", "shard 2", "shard 2b", "shard 10", "shard 99999999999999999999"];

        Assert.Equal(sorted, Enumerable.Reverse(sorted).Order(NaturalOrder.Instance));
    }
}
