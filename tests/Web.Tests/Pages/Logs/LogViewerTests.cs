using System.Text.RegularExpressions;
using static Logherd.Web.Tests.SmallHistory;

namespace Logherd.Web.Tests;

[Trait("Speed", "Slow")]
public class LogViewerTests(Chromium chromium, SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Markup = "<img src=x onerror=alert(1)><b>bold</b>";
    private const int TallLogLines = 2_500_000;

    [Fact]
    public async Task ARedPushLeadsToItsCauseInTwoClicks()
    {
        await using var server = await TestServer.StartAsync();
        await server.PushAsync(1, "Add the cart");
        await server.ReportAsync(BuildLog(), $"revision={Revision(1)}&job=build&name=build.log");
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await tab.GoAsync("/");
        await tab.Link("app").ClickAsync();

        await tab.Link("build: busted").ClickAsync();
        await page.Locator("main a[href$='#L406']").First.ClickAsync();
        await Expect(Line(tab, 406)).ToBeInViewportAsync();
        await Expect(Line(tab, 406)).ToContainTextAsync($"✕10:00:00cart.c:7:3: error: unknown type {Markup}");
        await Expect(Line(tab, 406).Locator(".ansi-red")).ToHaveTextAsync("error:");
        await Expect(page.Locator("main img")).ToHaveCountAsync(0);
        await tab.CheckAsync();
    }

    [Fact]
    public async Task ALogOpensAtItsCauseWithPassingStepsFolded()
    {
        await using var server = await TestServer.StartAsync();
        await server.PushAsync(1, "Add the cart");
        await server.ReportAsync(BuildLog(), $"revision={Revision(1)}&job=build&name=build.log");
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;

        await tab.GoAsync($"{Pushes}/logs/1");
        await Expect(Line(tab, 406)).ToBeInViewportAsync();
        await Expect(page.Locator("#log-viewport")).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("Home");
        var fetchStep = page.Locator(".log-fold", new() { HasText = "Run fetch" });
        await Expect(fetchStep).ToHaveAttributeAsync("aria-expanded", "false");
        await page.Keyboard.PressAsync("ArrowDown");
        await page.Keyboard.PressAsync("Enter");
        await Expect(Line(tab, 4)).ToContainTextAsync("fetched part 1");
        await fetchStep.ClickAsync();
        await Expect(Line(tab, 4)).ToHaveCountAsync(0);
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task AMatchOrARangeOfLinesHasAnAddress()
    {
        await using var server = await TestServer.StartAsync();
        await server.PushAsync(1, "Add the cart");
        await server.ReportAsync(BuildLog(), $"revision={Revision(1)}&job=build&name=build.log");
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await tab.GoAsync($"{Pushes}/logs/1");
        await Expect(Line(tab, 406)).ToBeInViewportAsync();
        await Expect(page.Locator("#log-viewport")).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("/");
        await page.Keyboard.TypeAsync("PART 150\n");
        await Expect(page.Locator("output")).ToHaveTextAsync("1 of 2");
        await Expect(Line(tab, 153).Locator("mark")).ToHaveTextAsync("part 150");
        await page.Keyboard.PressAsync("Shift+Enter");
        await ExpectAddressAsync(tab, "#L355");
        await Line(tab, 358).Locator("a").ClickAsync(new() { Modifiers = [KeyboardModifier.Shift] });
        await ExpectAddressAsync(tab, "#L355-L358");
        await page.ReloadAsync();
        await Expect(page.Locator(".log-selected a")).ToHaveTextAsync(["355", "356", "357", "358"]);
        await page.Keyboard.PressAsync("e");
        await ExpectAddressAsync(tab, "#L406");
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task TheWholeLogCanBeDownloaded()
    {
        await using var server = await TestServer.StartAsync();
        await server.PushAsync(1, "Add the cart");
        await server.ReportAsync(BuildLog(), $"revision={Revision(1)}&job=build&name=build.log");
        await using var tab = await chromium.OpenAsync(server);
        await tab.GoAsync($"{Pushes}/logs/1");

        var download = await server.GetAsync((await tab.Link("Download").GetAttributeAsync("href"))!);

        Assert.Equal(BuildLog(), download.Expect(200).Text);
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task MozlogReadsAsLinesThatCanBeFilteredByLevel()
    {
        var mozlog = $$"""
            {"action":"suite_start","time":1000,"tests":["a.js"]}
            {"action":"test_start","time":1000,"test":"a.js"}
            {"action":"log","time":1000,"level":"WARNING","message":"slow disk"}
            {"action":"test_end","time":2000,"test":"a.js","status":"FAIL","expected":"PASS","message":"{{Markup}}","stack":"run@a.js:3"}
            {"action":"suite_end","time":3000}
            """;
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(mozlog);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;

        await tab.GoAsync($"{Pushes}/logs/1");
        await Expect(page.Locator(".log-selected .log-text"))
            .ToHaveTextAsync($"TEST-UNEXPECTED-FAIL | a.js | {Markup}");
        await Expect(page.Locator("#log-line")).ToContainTextAsync("run@a.js:3");
        await page.GetByLabel("Level").SelectOptionAsync(new SelectOptionValue { Label = "Warnings and above" });
        await Expect(page.Locator(".log-number")).ToHaveTextAsync(["3", "4"]);
        await tab.CheckAsync();
        await page.GetByLabel("JSON").CheckAsync();
        await Expect(Line(tab, 3)).ToContainTextAsync("\"message\":\"slow disk\"");
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task MozharnessIsFilteredByLevelPastTheFirstRequest()
    {
        var mozharness = Enumerable.Range(1, 5000)
            .Select(line => $"10:00:00 {(line % 2 == 0 ? "WARNING" : "INFO"),8} - n{line}\n");
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(string.Concat(mozharness));
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;

        await tab.GoAsync($"{Pushes}/logs/1");
        await page.GetByLabel("Level").SelectOptionAsync(new SelectOptionValue { Label = "Warnings and above" });
        await Expect(page.Locator(".log-number").First).ToHaveTextAsync("2");
        await Eventually.HoldsAsync(async () =>
        {
            await page.Locator("#log-viewport").PressAsync("End");
            return page.Url.EndsWith("#L5000", StringComparison.Ordinal);
        });
        await Expect(Line(tab, 4998)).ToContainTextAsync("WARNING - n4998");
        await Expect(Line(tab, 4999)).ToHaveCountAsync(0);
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task ALogTallerThanABrowserAllowsScrollsLineByLineAndLoadsOnlyWhatIsInView()
    {
        var server = await shared.GetAsync(Size.Embedded, SendATallLogAsync);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        var requests = 0;
        page.Request += (_, request) => requests += request.Url.Contains("/lines?") ? 1 : 0;

        await tab.GoAsync($"{Pushes}/logs/1#L1234567");
        await Expect(Line(tab, 1_234_567).Locator(".log-text")).ToHaveTextAsync("1234567");

        // Hovering waits for the line to stand still, and may scroll the page.
        await Line(tab, 1_234_567).HoverAsync();
        var before = (await Line(tab, 1_234_567).BoundingBoxAsync())!.Y;
        await page.Mouse.WheelAsync(0, 90);
        await Eventually.HoldsAsync(
            async () => Math.Abs(before - 90 - (await Line(tab, 1_234_567).BoundingBoxAsync())!.Y) < 2);

        // The drag to the end comes just as the scroll bar is realigned after a small step.
        await page.Locator("#log-viewport").EvaluateAsync("""
            viewport => {
              const drag = () => viewport.scrollTop = viewport.scrollHeight;
              addEventListener("scroll", () => setTimeout(drag, 200), { capture: true, once: true });
              viewport.scrollTop += 40;
            }
            """);
        await Expect(Line(tab, TallLogLines).Locator(".log-text")).ToBeInViewportAsync();
        await page.Keyboard.PressAsync("Home");
        await Expect(Line(tab, 1).Locator(".log-text")).ToBeInViewportAsync();
        Assert.InRange(requests, 3, 10);
        Assert.InRange(await page.Locator(".log-row").CountAsync(), 20, 120);
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task TheNearestMatchAboveIsFoundAmongTooManyToHold()
    {
        var server = await shared.GetAsync(Size.Embedded, SendATallLogAsync);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await tab.GoAsync($"{Pushes}/logs/1#L1234567");
        await Expect(Line(tab, 1_234_567).Locator(".log-text")).ToHaveTextAsync("1234567");

        await tab.Page.GotoAsync($"{Pushes}/logs/1#L2000000");
        await Expect(Line(tab, 2_000_000)).ToBeInViewportAsync();
        await page.GetByLabel("Find in log").FillAsync("77");
        await tab.Button("Previous match").ClickAsync();
        await ExpectAddressAsync(tab, "#L1999977");
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task LinesThatCouldNotBeLoadedCanBeTriedAgain()
    {
        var server = await shared.GetAsync(Size.Embedded, SendATallLogAsync);
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await tab.GoAsync($"{Pushes}/logs/1#L1234567");
        await Expect(Line(tab, 1_234_567).Locator(".log-text")).ToHaveTextAsync("1234567");

        await page.RouteAsync("**/lines?*", route => route.AbortAsync());
        await tab.Page.GotoAsync($"{Pushes}/logs/1#L500000");
        await Expect(page.Locator("#log-notice")).ToContainTextAsync("could not be loaded");
        await page.UnrouteAllAsync();
        await tab.Button("Try again").ClickAsync();
        await Expect(Line(tab, 500_000).Locator(".log-text")).ToHaveTextAsync("500000");
    }

    private static ILocator Line(Tab tab, int number) => tab.Page.Locator($".log-row[data-line='{number}']");

    private static Task ExpectAddressAsync(Tab tab, string end) =>
        Expect(tab.Page).ToHaveURLAsync(new Regex($"{end}$"));

    /// <summary>In the manner of GitHub Actions. The error is on line 406.</summary>
    private static string BuildLog()
    {
        string[] lines =
        [
            "Current runner version: '2.330.0'",
            "##[group]Run fetch",
            "##[endgroup]",
            .. Enumerable.Range(1, 200).Select(part => $"fetched part {part}"),
            "##[group]Run make",
            "##[endgroup]",
            .. Enumerable.Range(1, 200).Select(part => $"\e[38;5;34mcompiled\e[0m part {part}"),
            $"cart.c:7:3: \e[1;31merror:\e[0m unknown type {Markup}",
            "##[error]Process completed with exit code 2.",
        ];
        return string.Concat(lines.Select(line => $"2026-01-05T10:00:00.0000000Z {line}\n"));
    }

    private static async Task SendATallLogAsync(TestServer server)
    {
        var url = await server.PutBlobAsync(
            Samples.Utf8(string.Join('\n', Enumerable.Range(1, TallLogLines))), "long.log");
        var log = new { url, parse_status = "parsed" };
        var job = new { job_guid = "long", result = "success", log_references = new[] { log } };
        await server.CollectAsync("jobs", new { revision = Revision(1), job });
    }
}
