using static Logherd.Server.Tests.TestClient;
using static Logherd.Web.Tests.SmallHistory;
using static Logherd.Web.Tests.TrendSamples;

namespace Logherd.Web.Tests;

public class MetricPageTests(Chromium chromium)
{
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task AnAlertIsMarkedOnItsChartAndAcknowledged()
    {
        await using var server = await TestServer.StartAsync();
        await SendMetricsAsync(server);
        await Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/alerts") == 1);
        await using var tab = await chromium.OpenAsync(server);
        await tab.SignInAsync();

        await tab.GoAsync($"{Pushes}/metrics");
        await Expect(tab.Page.Locator(".chart circle")).ToHaveCountAsync(31);
        await Expect(tab.Page.Locator(".chart .flag")).ToHaveTextAsync("▲ 50%");
        await Expect(tab.Page.Locator(".chart .flag line")).ToHaveAttributeAsync("x1", "50%");
        await CheckAsync(tab);

        await tab.Page.GetByLabel("Note").FillAsync("A larger font");
        await tab.Button("Acknowledge").ClickAsync();
        await Expect(tab.Button("Open again")).ToBeVisibleAsync();
        Assert.Equal(["A larger font"], await server.ColumnAsync($"{P}/alerts?status=acknowledged", "note"));
    }
}
