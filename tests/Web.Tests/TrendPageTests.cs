using Logherd.Web.Charts;
using static Logherd.Server.Tests.TestClient;
using static Logherd.Web.Tests.SmallHistory;

namespace Logherd.Web.Tests;

/// <summary>The pages that look across pushes: tests, flakes, clusters, known issues, search and metrics.</summary>
public class TrendPageTests(Chromium chromium)
{
    private const string Markup = "<img src=x onerror=alert(1)><b>bold</b>";
    private const string Flaky = $"pays {Markup} & 100%";

    [Fact]
    public async Task AFlakyTestLeadsToItsHistoryItsClusterAndAKnownIssue()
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

    [Fact]
    public async Task ATestIsFoundQuarantinedAndLetOutAgain()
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

        await tab.GoAsync($"{Pushes}/tests");
        await Expect(page.Locator("tbody a")).ToHaveTextAsync([Flaky, "shard 2", "shard 10"]);
        await tab.Link("Slowest").ClickAsync();
        await Expect(page.Locator("tbody a")).ToHaveTextAsync(["shard 10", "shard 2", Flaky]);
        await CheckAsync(tab);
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

    [Fact]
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

    [Theory]
    [BothSizes]
    public async Task EachPageSaysWhenItIsEmptyFullOrAskedWrongly(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.PushAsync(1, "Add the cart");
        await ExpectAsync(200, ("tests", "No tests yet"), ("tests?view=slowest", "No durations yet"));
        await ExpectAsync(200, ("tests?view=slower", "No test is getting slower"), ("flaky", "No flaky tests"));
        await ExpectAsync(
            200, ("clusters", "Nothing has failed"), ("issues", "No known issues"), ("metrics", "No metrics yet"));
        await ExpectAsync(200, ("search?q=card", "No failure or error line"), ("search?q=%3F", "must have a letter"));
        await ExpectAsync(
            404, ("logs/1", "has no log 1"), ("test?name=a", "has no test named"), ("issues/1", "no known issue"));
        await ExpectAsync(404, ("clusters/a", "this signature"), ("metrics?series=1", "has no series"));
        await ExpectAsync(400, ("test", "which test"), ("flaky?pushes=0", "from 1 to 2000"));

        await SendHistoryAsync(server);
        await server.ReportAsync("cart.c:7:3: error: unknown type\n", $"revision={Revision(3)}&job=build");
        await SendMetricsAsync(server);
        var issue = new { bug = 7, summary = "No type", message = "unknown type" };
        (await server.PostAsync($"{P}/known_issues", issue)).Expect(201);
        var cause = Assert.Single(await server.ColumnAsync($"{P}/clusters?tests=0", "signature"));
        await ExpectAsync(200, ($"clusters/{cause}", "The cause in 1 log"), ("issues/1", "1 matching error line"));
        await ExpectAsync(
            200, ("clusters?q=card&order=-last_seen_at", "the card was refused"), ("metrics?q=size", "1 series"));
        await ExpectAsync(
            200, ("logs/2", "data-cause=\"2\""), ("test?name=shard+2&pushes=2000", "The duration of each run"));
        var sizes = new[] { new { suite = "bundle 10", value = 1 }, new { suite = "bundle 2", value = 1 } };
        (await server.PostAsync($"{P}/metrics", new[] { new { revision = Revision(3), values = sizes } })).Expect(200);
        using var visitor = new Visitor(server);
        Assert.Equal(["bundle 2", "bundle 10"], await visitor.TextsAsync($"{Pushes}/metrics?q=bundle", "#series td a"));

        await server.MakePrivateAsync("app");
        Assert.Equal(404, (await server.GetAsync($"{Pushes}/logs/2", NoToken)).Status);

        async Task ExpectAsync(int status, params (string Path, string Text)[] pages)
        {
            foreach (var (path, text) in pages)
            {
                Assert.Contains(text, (await server.GetAsync($"{Pushes}/{path}")).Expect(status).Text);
            }
        }
    }

    [Theory]
    [InlineData(0, 0, new[] { 0.0, 1 })]
    [InlineData(411, 558, new[] { 400.0, 450, 500, 550, 600 })]
    [InlineData(-3, 4, new[] { -4.0, -2, 0, 2, 4 })]
    [InlineData(1000, 1000, new[] { 1000.0, 1002 })]
    public void AnAxisHasRoundTicksAroundItsValues(double least, double most, double[] ticks) =>
        Assert.Equal(ticks, ValueAxis.Covering(least, most).Ticks);

    private static async Task CheckAsync(Tab tab)
    {
        await Expect(tab.Main.Locator("img")).ToHaveCountAsync(0);
        await tab.CheckAsync();
    }

    /// <summary>Three pushes. On the second, one test fails and then passes when its job is run again.</summary>
    private static async Task SendHistoryAsync(TestServer server)
    {
        var name = System.Security.SecurityElement.Escape(Flaky);
        foreach (var (run, (push, fails)) in new[] { (1, false), (2, true), (2, false), (3, false) }.Index())
        {
            var failure = $"""<failure message="the card was refused after 31 ms"><![CDATA[{Markup}]]></failure>""";
            var report = $"""
                <testsuite id="{run}">
                <testcase name="{name}" time="0.{push}">{(fails ? failure : "")}</testcase>
                <testcase name="shard 10" time="9"/><testcase name="shard 2" time="4"/>
                </testsuite>
                """;
            await server.PushAsync(push, "Change the cart");
            await server.ReportAsync(report, $"revision={Revision(push)}&job=unit&platform=linux");
        }
    }

    /// <summary>A series that steps up by half at the middle one of 31 pushes.</summary>
    private static async Task SendMetricsAsync(TestServer server)
    {
        var posts = Enumerable.Range(0, 31).Select(push => new
        {
            revision = $"{push + 100}".PadRight(40, 'd'),
            pushed_at = 1_600_000_000 + (push * 3600),
            values = new[] { new { suite = $"size {Markup}", unit = Markup, value = push < 15 ? 100 : 150 } },
        });
        (await server.PostAsync($"{P}/metrics", posts.ToList())).Expect(200);
    }
}
