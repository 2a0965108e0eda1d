using static Logherd.Server.Tests.TestClient;

namespace Logherd.Web.Tests;

public class FixPageTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Pages = "/projects/app";

    [Fact]
    public async Task ACommitLinksToTheBugsOfItsProject()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAFixAsync);
        using var visitor = new Visitor(server);

        var pushes = await visitor.ReadAsync($"{Pages}?branch=main&job=UNI");

        Assert.Equal(
            ["https://bugs.invalid/11", "https://bugs.invalid/12"],
            pushes.QuerySelectorAll(".commits a").Select(link => link.GetAttribute("href")));
    }

    [Fact]
    public async Task APushShowsItsPullRequest()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAFixAsync);
        using var visitor = new Visitor(server);

        var pushes = await visitor.ReadAsync($"{Pages}?branch=main&job=UNI");

        Assert.Contains("pull request 7", pushes.QuerySelector(".push header")!.TextContent);
    }

    [Fact]
    public async Task TheFeedAndTheBadgeTakeTheFiltersOfTheBoard()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAFixAsync);
        using var visitor = new Visitor(server);

        var pushes = await visitor.ReadAsync($"{Pages}?branch=main&job=UNI");

        const string filters = "branch=main&job__contains=UNI";
        var feeds =
            pushes.QuerySelectorAll("link[rel=alternate], main > p a").Select(link => link.GetAttribute("href")!).ToList();
        Assert.Equal(
            [$"{P}/failures.atom", $"{P}/failures.atom?{filters}", $"{P}/badge.svg?{filters}"],
            feeds);
    }

    [Fact]
    public async Task AFixShowsOnItsFailureAndItsIssue()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAFixAsync);
        using var visitor = new Visitor(server);

        Assert.Contains("fixed in cure", (await visitor.TextsAsync($"{Pages}/pushes/cure", "#new .failure"))[0]);
        Assert.Contains("fixed in cure on main", await visitor.TextsAsync($"{Pages}/issues", "td"));
        Assert.Contains("<b>Author</b> fixed the known issue 12", await visitor.TextsAsync($"{Pages}/issues", "td"));
    }

    [Fact]
    public async Task TheSettingsGiveTheBadgesMarkdown()
    {
        var server = await shared.GetAsync(Size.Embedded, SendAFixAsync);
        using var visitor = new Visitor(server);
        await visitor.SignInAsync();

        var markdown = (await visitor.ReadAsync("/admin/projects/app")).QuerySelector("input[readonly]")!.GetAttribute(
            "value");

        Assert.Equal($"[![Build status]({server.Url}{P}/badge.svg)]({server.Url}{Pages})", markdown);
    }

    [Fact]
    public async Task AFixedIssueCanBeReopened()
    {
        await using var server = await TestServer.StartAsync();
        await SendAFixAsync(server);
        var id = Assert.Single(await server.ColumnAsync($"{P}/known_issues", "id"));
        using var visitor = new Visitor(server);
        await visitor.SignInAsync();

        Assert.Contains("in force", await visitor.TextsAsync($"{Pages}/issues/{id}", "td"));
        await visitor.PostAsync($"{Pages}/issues/{id}?handler=reopen", 302);
        Assert.Equal(["open"], await visitor.TextsAsync($"{Pages}/issues/{id}", ".heading .status"));
    }

    private static async Task SendAFixAsync(TestServer server)
    {
        await server.SendAsync(HttpMethod.Patch, P, new { bug_url = "https://bugs.invalid/{bug}" });
        await server.PostAsync($"{P}/known_issues", new { bug = 12, summary = "Hangs", test = "bad*" });
        var commit = new
        {
            revision = "cure",
            author = "<b>Author</b>",
            comment = "Wait, bug 11\n\nFixes 12 and team/other#13",
        };
        await server.PostAsync(
            $"{P}/pushes", new[] { new { branch = "main", pull_request = 7, revisions = new[] { commit } } });
        await server.ReportAsync(Samples.LogOf("bad.js"), "revision=cure&job=unit");
    }
}
