using static Logherd.Server.Tests.TestClient;
using static Logherd.Web.Tests.SmallHistory;

namespace Logherd.Web.Tests;

/// <summary>What people do all day, in a real browser.</summary>
[Trait("Speed", "Slow")]
public class JourneyTests(Chromium chromium)
{
    private const string Markup = "<img src=x onerror=alert(1)><b>bold</b>";

    [Fact]
    public async Task AnEmptyServerSaysHowToBegin()
    {
        await using var server = await TestServer.StartAsync();
        await using var tab = await chromium.OpenAsync(server);

        await tab.GoAsync("/");

        await Expect(tab.Main).ToContainTextAsync($"export LOGHERD_URL={server.Url}");
        await tab.CheckAsync();
    }

    [Fact]
    public async Task TheFrontPageLeadsToTheCulpritAndTheFailingLine()
    {
        await using var server = await TestServer.StartAsync();
        await using var tab = await chromium.OpenAsync(server);
        await server.PushAsync(1, "Add the cart");
        await server.PushAsync(2, "Round prices down");
        await server.TestsAsync(1, "first", ("totals", null), ("search", "index is stale"));
        await server.TestsAsync(2, "second", ("totals", "expected 10 but got 9"), ("search", "index is stale"));

        await tab.GoAsync("/");
        await tab.CheckAsync();
        await tab.Link("app").ClickAsync();
        await tab.CheckAsync();

        await tab.Link(Revision(2)[..12]).ClickAsync();
        await Expect(tab.Page.Locator("#new")).ToContainTextAsync("expected 10 but got 9");
        await Expect(tab.Page.Locator("#new")).ToContainTextAsync("Round prices down");
        await Expect(tab.Page.GetByText("index is stale")).ToBeHiddenAsync();
        await tab.Page.Locator("#inherited > summary").ClickAsync();
        await Expect(tab.Page.GetByText("index is stale")).ToBeVisibleAsync();
        await tab.CheckAsync();

        await tab.Button("Compare").ClickAsync();
        await Expect(tab.Page.Locator("tbody .status")).ToHaveTextAsync(["newly failing", "still failing"]);
        await tab.CheckAsync();
        await tab.Link("Grid").ClickAsync();
        await tab.CheckAsync();

        await tab.Link("Pushes").ClickAsync();
        await tab.Link("unit: tests failed").First.ClickAsync();
        await tab.Link("Log line").First.ClickAsync();
        await Expect(tab.Page.Locator(".log-selected")).ToContainTextAsync("expected 10 but got 9");
        await Expect(tab.Page.Locator(".log-selected")).ToBeInViewportAsync();
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task AFailureIsTriagedFromItsJobsPage()
    {
        await using var server = await TestServer.StartAsync();
        await server.TestsAsync(1, "older", ("totals", "the price was 9"));
        await server.TestsAsync(2, "newer", ("totals", "the price was 8"));
        await using var tab = await chromium.OpenAsync(server);
        var page = tab.Page;
        await tab.SignInAsync();

        await tab.GoAsync(Pushes);
        await page.Keyboard.PressAsync("n");
        await tab.ArriveAtAsync("/jobs/newer");
        await page.Keyboard.PressAsync("c");
        await page.Locator(":focus").SelectOptionAsync("intermittent");
        await page.GetByLabel("Note").FillAsync("Rounds at random");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator(".triage .remark")).ToContainTextAsync("Rounds at random");
        Assert.Equal(["intermittent", "not classified"], await server.ColumnAsync($"{P}/jobs", "classification"));

        await page.GetByLabel("Bug number").FillAsync("4711");
        await tab.Button("Link").ClickAsync();
        await Expect(tab.Button("Unlink")).ToBeVisibleAsync();
        await tab.WaitUntilLoadedAsync();
        await page.Keyboard.PressAsync("n");
        await tab.ArriveAtAsync("/jobs/older");
        await Expect(page.Locator("#failures")).ToContainTextAsync("#4711");

        await tab.Link("Make a known issue").ClickAsync();
        await tab.ArriveAtAsync("#issue");
        await page.GetByLabel("Bug id or URL").FillAsync("APP-7");
        await page.GetByLabel("Summary").FillAsync("Prices drift");
        await tab.Button("Save the issue").ClickAsync();
        await Expect(page.Locator("#failures")).ToContainTextAsync("Prices drift");

        await tab.Link("Quarantine").ClickAsync();
        await tab.ArriveAtAsync("#quarantine");
        await tab.CheckAsync();
        await page.GetByLabel("Reason").FillAsync("Until APP-7 is mended");
        await tab.Button("Quarantine the test").ClickAsync();
        await Expect(page.Locator("#failures")).ToContainTextAsync("Until APP-7 is mended");
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task AFilterAppliesOnAChoiceOrAtEnter()
    {
        await using var server = await TestServer.StartAsync();
        await server.MakePrivateAsync("app");
        await server.CollectAsync("jobs", Job(1, "lint", "lint", "success"));
        await using var tab = await chromium.OpenAsync(server);
        await tab.SignInAsync();
        await tab.GoAsync(Pushes);

        await tab.Page.GetByLabel("Tier").SelectOptionAsync("3");
        await tab.ArriveAtAsync("/app?tier=3");

        // By keyboard a list applies at Enter, and not at each step.
        await tab.Page.GetByLabel("Tier").PressAsync("ArrowUp");
        await tab.Page.Keyboard.PressAsync("ArrowUp");
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.ArriveAtAsync("/app?tier=1");
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task ANewJobOfAPrivateProjectAppearsWithoutAReload()
    {
        await using var server = await TestServer.StartAsync();
        await server.MakePrivateAsync("app");
        await server.CollectAsync("jobs", Job(1, "lint", "lint", "success"));
        await using var tab = await chromium.OpenAsync(server);
        await tab.SignInAsync();
        await tab.GoAsync($"{Pushes}?tier=1");
        await tab.Page.EvaluateAsync("window.isSamePage = true");

        await server.CollectAsync(
            "jobs", Job(2, "docs", "docs", "success", tier: 2), Job(2, "build", "build", "running"));
        await Expect(tab.Link("build: running")).ToBeVisibleAsync();
        await server.CollectAsync("jobs", Job(2, "build", "build", "busted"));
        await Expect(tab.Link("build: busted")).ToBeVisibleAsync();

        await Expect(tab.Page.Locator("a.job")).ToHaveTextAsync(["build", "lint"]);
        Assert.True(await tab.Page.EvaluateAsync<bool>("window.isSamePage"));
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task AnUpdateLeavesAHalfFilledFormAndTheFocusAlone()
    {
        await using var server = await TestServer.StartAsync();
        await server.MakePrivateAsync("app");
        await server.CollectAsync("jobs", Job(1, "lint", "lint", "success"));
        await using var tab = await chromium.OpenAsync(server);
        await tab.SignInAsync();
        await server.CollectAsync("jobs", Job(2, "unit", "unit", "running"));
        (await server.PostAsync($"{P}/notes", new { job_guid = "unit", classification = "infra" })).Expect(201);
        await tab.GoAsync($"{Pushes}/jobs/unit");
        await Expect(tab.Page.Locator("h1 + .status")).ToHaveTextAsync("running");
        await tab.Page.GetByLabel("Note").FillAsync("Rounds at random");
        await tab.Button("Classify").FocusAsync();

        await server.CollectAsync("jobs", Job(2, "unit", "unit", "testfailed"));

        await Expect(tab.Page.Locator("h1 + .status")).ToHaveTextAsync("tests failed");
        await Expect(tab.Page.GetByLabel("Note")).ToHaveValueAsync("Rounds at random");
        await Expect(tab.Button("Classify")).ToBeFocusedAsync();
        tab.ExpectNoErrors();
    }

    [Fact]
    public async Task MarkupFromUsersIsShownAsText()
    {
        await using var server = await TestServer.StartAsync();
        await SendMarkupAsync(server);
        await using var tab = await chromium.OpenAsync(server);
        await tab.SignInAsync();

        string[] paths = ["", "/grid?branch=" + Uri.EscapeDataString(
            Markup), "/pushes/2cc", "/compare?revision=2cc&with=1cc", "/jobs/a%2Fb"];
        foreach (var path in paths.Select(path => Pushes + path).Append($"{Pushes}/jobs/build"))
        {
            await tab.GoAsync(path);
            Assert.Contains(Markup, await tab.Main.InnerTextAsync());
            var foreign = tab.Main.Locator("b, script, [onerror], [style], [href^=javascript], img:not(.pictures img)");
            await Expect(foreign).ToHaveCountAsync(0);
        }

        await Expect(tab.Page.Locator("#files a")).ToHaveTextAsync($"{Markup}.png");
        await Expect(tab.Page.Locator(".job-info em")).ToHaveTextAsync("kept");
        await Expect(tab.Page.Locator(".job-info a[href]")).ToHaveTextAsync("report");
        await Expect(tab.Page.Locator(".pictures img")).ToHaveJSPropertyAsync("naturalWidth", 1);
        await Expect(tab.Page.Locator(".steps")).ToContainTextAsync(Markup);
        await tab.CheckAsync();
    }

    [Fact]
    public async Task AnAdminMakesATokenAndRevokesIt()
    {
        await using var server = await TestServer.StartAsync();
        await server.EventAsync(Samples.Build(("logurl", "http://127.0.0.1:1/unit.log")));
        (await server.PostAsync("/api/v1/events", "not JSON")).Expect(400);
        await using var tab = await chromium.OpenAsync(server);
        await tab.SignInAsync();
        await tab.GoAsync("/admin/projects/app");
        await tab.CheckAsync();

        await tab.GoAsync("/admin");
        await tab.Page.GetByLabel("Name").FillAsync("nightly");
        await tab.Button("Make a token").ClickAsync();
        var secret = await tab.Page.Locator("#secret").InnerTextAsync();
        (await server.GetAsync(P, secret)).Expect(200);
        await tab.CheckAsync();

        await tab.Button("Revoke").ClickAsync();
        await tab.Button("Revoke for good?").ClickAsync();
        await Expect(tab.Page.Locator("#tokens td")).ToHaveCountAsync(0);
        (await server.GetAsync(P, secret)).Expect(401);
    }

    private static async Task SendMarkupAsync(TestServer server)
    {
        const string onePixel =
            "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==";
        await server.PushAsync(2, Markup, author: Markup, branch: Markup);
        await server.TestsAsync(1, "before", (Markup, null));
        await server.TestsAsync(2, "a/b", (Markup, Markup));

        var log = $"""
            2026-01-01T00:00:00.0000000Z ##[group]Run {Markup}
            2026-01-01T00:00:01.0000000Z ##[endgroup]
            2026-01-01T00:00:02.0000000Z main.c:1:1: error: {Markup}
            2026-01-01T00:00:03.0000000Z ##[error]Process completed with exit code 1.
            """;
        object[] details =
        [
            new { content_type = "text", title = Markup, value = Markup },
            new { content_type = "link", value = "script", url = "javascript:alert(1)" },
            new { content_type = "link", value = "report", url = "https://example.invalid/report" },
            new { content_type = "raw_html", value = "</div><em style='top:0'>kept</em>" },
            new { content_type = "raw_html", value = "<img src=x onerror=alert(1)><script>alert(1)</script>" },
            new { content_type = "raw_html", value = "<a href='javascript:alert(1)'>one</a> <a href='/admin'>two</a>" },
        ];
        var picture = await server.PutBlobAsync(Convert.FromBase64String(onePixel), "shot.png");
        var job = new
        {
            job_guid = "build",
            name = Markup,
            result = "busted",
            machine_platform = new { platform = Markup },
            home = "javascript:alert(1)",
            log_references =
                new[] { new { name = Markup, url = await server.PutBlobAsync(Samples.Utf8(log), "build.log") } },
            files = new Dictionary<string, string> { [$"{Markup}.png"] = picture },
            artifacts = new[] { new { name = "Job Info", type = "json", blob = new { job_details = details } } },
        };
        await server.CollectAsync("jobs", new { revision = Revision(2), job });
        await server.SettleAsync();
    }
}
