using static Logherd.Server.Tests.TestClient;
using static Logherd.Web.Tests.SmallHistory;
using static Logherd.Web.Tests.TrendSamples;

namespace Logherd.Web.Tests;

public class TestPageTests(Chromium chromium)
{
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task AFlakyTestLeadsToItsHistoryAndItsCluster()
    {
        await using var server = await TestServer.StartAsync();
        await SendHistoryAsync(server);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await tab.SignInAsync();

        await tab.GoAsync($"{Pushes}/flaky");
        await Expect(page.Locator("tbody tr")).ToContainTextAsync("1 passed on a rerun");
        await CheckAsync(tab);
        await tab.Link(Flaky).ClickAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync(Flaky);
        await Expect(page.Locator(".strip a")).ToHaveClassAsync(["good", "flaky", "good"]);
        await Expect(page.Locator(".chart circle")).ToHaveCountAsync(3);
        await CheckAsync(tab);

        await page.Locator("a[href*='/clusters/']").ClickAsync();
        await Expect(page.Locator("pre")).ToContainTextAsync("the card was refused after <n>");
        await CheckAsync(tab);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task TestsAreListedByNameOrDuration()
    {
        await using var server = await TestServer.StartAsync();
        await SendHistoryAsync(server);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;

        await tab.GoAsync($"{Pushes}/tests");
        await Expect(page.Locator("tbody a")).ToHaveTextAsync([Flaky, "shard 2", "shard 10"]);
        await tab.Link("Slowest").ClickAsync();
        await Expect(page.Locator("tbody a")).ToHaveTextAsync(["shard 10", "shard 2", Flaky]);
        await CheckAsync(tab);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ATestIsQuarantinedAndLetOutAgain()
    {
        await using var server = await TestServer.StartAsync();
        await SendHistoryAsync(server);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await tab.SignInAsync();
        await tab.GoAsync($"{Pushes}/tests");

        await tab.Link(Flaky).ClickAsync();
        await tab.Link("Quarantine").ClickAsync();
        await page.GetByLabel("Reason").FillAsync(Markup);
        await tab.Button("Start the quarantine").ClickAsync();
        await Expect(tab.Button("End now")).ToBeVisibleAsync();
        await CheckAsync(tab);
        Assert.Equal([Flaky], await server.ColumnAsync($"{P}/quarantines?active=true", "test"));
        await tab.Button("End now").ClickAsync();
        await Expect(tab.Main).ToContainTextAsync("No test is in quarantine");
    }
}
