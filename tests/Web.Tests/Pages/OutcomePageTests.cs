namespace Logherd.Web.Tests;

[Trait("Speed", "Slow")]
public class OutcomePageTests(Chromium chromium)
{
    private static readonly string Push = $"/projects/app/pushes/{Timeline.Revision(2)}";

    [Fact]
    public async Task APushSaysAtItsTopWhatWouldOpenItsGate()
    {
        await using var server = await StartWithAnIncompletePushAsync();
        await using var tab = await chromium.OpenAsync(server);

        await tab.GoAsync(Push);

        var outcome = tab.Page.Locator(".outcome");
        await Expect(outcome).ToContainTextAsync("Incomplete:");
        await Expect(outcome).ToContainTextAsync("Shard 2/2 of unit has not reported. To open the gate: Wait for");
        await Expect(tab.Page.Locator("#not-run")).ToContainTextAsync("home");
        await tab.CheckAsync();
    }

    [Fact]
    public async Task AnOverrideFromThePageIsShownAsText()
    {
        await using var server = await StartWithAnIncompletePushAsync();
        await using var tab = await chromium.OpenAsync(server);
        await tab.SignInAsync();
        await tab.GoAsync(Push);

        await tab.Page.GetByText("Override the gate", new() { Exact = true }).ClickAsync();
        await tab.Page.GetByLabel("Reason").FillAsync("<b>No runners</b>");
        await tab.Button("Override").ClickAsync();

        await Expect(tab.Page.Locator(".outcome")).ToContainTextAsync("Overridden by admin");
        await Expect(tab.Page.Locator(".outcome q")).ToHaveTextAsync("<b>No runners</b>");
        await tab.CheckAsync();
    }

    [Fact]
    public async Task TheBoardShowsEachPushsOutcome()
    {
        await using var server = await StartWithAnIncompletePushAsync();
        using var visitor = new Visitor(server);

        Assert.Equal(["gate: incomplete", "gate: failed"], await visitor.TextsAsync("/projects/app", ".push .gate"));
    }

    private static async Task<TestServer> StartWithAnIncompletePushAsync()
    {
        var server = await TestServer.StartAsync();
        var timeline = new Timeline(server, "app");
        await timeline.RunAsync(1, "cart=wrong, home", "job=unit&shard=1/2");
        await timeline.RunAsync(2, "cart=wrong", "job=unit&shard=1/2");
        return server;
    }
}
