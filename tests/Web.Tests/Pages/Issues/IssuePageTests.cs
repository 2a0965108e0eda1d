using static Logherd.Web.Tests.SmallHistory;
using static Logherd.Web.Tests.TrendSamples;

namespace Logherd.Web.Tests;

public class IssuePageTests(Chromium chromium)
{
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task AClusterBecomesAKnownIssueThatCanBeResolvedAndRemoved()
    {
        await using var server = await TestServer.StartAsync();
        await SendHistoryAsync(server);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await tab.SignInAsync();
        await tab.GoAsync($"{Pushes}/flaky");
        await tab.Link(Flaky).ClickAsync();
        await page.Locator("a[href*='/clusters/']").ClickAsync();

        await tab.Link("Make a known issue").ClickAsync();
        await page.GetByLabel("Bug").FillAsync("javascript:alert(1)");
        await page.GetByLabel("Summary", new() { Exact = true }).FillAsync(Markup);
        await CheckAsync(tab);
        await tab.Button("Add the issue").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("'bug' must be an id");
        await page.GetByLabel("Bug").FillAsync("APP-12");
        await tab.Button("Add the issue").ClickAsync();
        await tab.Link(Markup).ClickAsync();
        await Expect(page.Locator("#matches h2")).ToHaveTextAsync("1 matching failure");
        await page.GetByLabel("Resolution").FillAsync("FIXED");
        await tab.Button("Save").ClickAsync();
        await Expect(page.Locator(".heading .status")).ToHaveTextAsync("FIXED");
        await tab.WaitUntilLoadedAsync();
        await tab.Button("Remove this issue").ClickAsync();
        await tab.Button("Remove for good?").ClickAsync();
        await Expect(tab.Main).ToContainTextAsync("No known issues");
    }
}
