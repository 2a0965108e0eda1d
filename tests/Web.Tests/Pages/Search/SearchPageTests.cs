using static Logherd.Web.Tests.SmallHistory;
using static Logherd.Web.Tests.TrendSamples;

namespace Logherd.Web.Tests;

public class SearchPageTests(Chromium chromium)
{
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task AFailureIsFoundInTheIndexOrInRawLogs()
    {
        await using var server = await TestServer.StartAsync();
        await SendHistoryAsync(server);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await tab.SignInAsync();

        await tab.GoAsync($"{Pushes}/search?q=card+refused");
        await Expect(page.Locator("tbody .quoted")).ToHaveAttributeAsync("href", $"{Pushes}/logs/2#L2");
        await CheckAsync(tab);
        await tab.Link("Raw logs").ClickAsync();
        await Expect(page.Locator("#grep-status")).ToHaveTextAsync("Lines found: 0. Logs searched: 4.");
        await page.GetByLabel("Text").FillAsync("was refu");
        await tab.Button("Search").ClickAsync();
        await Expect(page.Locator(".found mark")).ToHaveTextAsync("was refu");
        await Expect(page.Locator(".found")).ToContainTextAsync(Markup);
        await CheckAsync(tab);
    }
}
