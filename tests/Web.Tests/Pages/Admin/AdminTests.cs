using static Logherd.Server.Tests.TestClient;
using static Logherd.Web.Tests.SmallHistory;

namespace Logherd.Web.Tests;

public class AdminTests
{
    private const string Settings = "/admin/projects/app";

    [Theory]
    [BothSizes]
    public async Task ABadSettingIsRefusedAndItsFormKept(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.PushAsync(1, "Bug 12: mend the cart (#34)");
        using var visitor = new Visitor(server);
        await visitor.SignInAsync();

        await visitor.PostAsync("/admin/projects/absent", 404, "private=true");
        var refused = await visitor.PostAsync(Settings, 400, "bug_url=javascript:open({bug})");
        Assert.Contains("'bug_url' must be an http or https URL", refused.QuerySelector("[role=alert]")!.TextContent);
        refused = await visitor.PostAsync($"{Settings}?handler=Rules", 400, """rules=[{"regex": "("}]""");
        Assert.Equal("""[{"regex": "("}]""", refused.QuerySelector("textarea")!.TextContent);
    }

    [Theory]
    [BothSizes]
    public async Task TemplatesMakeLinksOfRevisionsAndBugs(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.PushAsync(1, "Bug 12: mend the cart (#34)");
        using var visitor = new Visitor(server);
        await visitor.SignInAsync();

        string[] templates = ["revision_url=https://git.invalid/{revision}", "bug_url=https://bugs.invalid/?id={bug}"];
        await visitor.PostAsync(Settings, 302, ["private=false", .. templates]);
        await server.MakePrivateAsync("app");

        var links = (await visitor.ReadAsync(Pushes)).QuerySelectorAll(".commits a").Select(
            link => link.GetAttribute("href"));
        Assert.Equal([$"https://git.invalid/{Revision(1)}", "https://bugs.invalid/?id=12",
            "https://bugs.invalid/?id=34"], links);
    }

    [Theory]
    [BothSizes]
    public async Task LogRulesAreSaved(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.PushAsync(1, "Bug 12: mend the cart (#34)");
        using var visitor = new Visitor(server);
        await visitor.SignInAsync();

        await visitor.PostAsync($"{Settings}?handler=Rules", 302, """rules=[{"contains": "disk is full"}]""");

        Assert.Contains("disk is full", (await server.GetAsync($"{P}/rules")).Text);
    }

    [Theory]
    [BothSizes]
    public async Task AnotherProjectsAdminSeesNoFailedLogOrDeadLetter(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.EventAsync(Samples.Build(("logurl", "http://127.0.0.1:1/unit.log")));
        var letter = (await server.PostAsync("/api/v1/events", "not JSON")).Expect(400).Json.Number("dead_letter_id");
        var log = Assert.Single(await server.ColumnAsync($"{P}/logs", "id"));
        using var visitor = new Visitor(server);

        await visitor.SignInAsync(await server.CreateTokenAsync("other", "admin"));
        Assert.Empty(await visitor.TextsAsync("/admin", "#logs td, #dead_letters, a[href^='/admin/projects']"));
        await visitor.PostAsync("/admin?handler=Retry", 403, "project=app", $"id={log}");
        await visitor.PostAsync("/admin?handler=Replay", 403, $"id={letter}");
        await visitor.PostAsync("/admin?handler=Discard", 403, $"id={letter}");
        await visitor.PostAsync("/admin?handler=CreateToken", 403, "name=wider", "role=admin");
        await visitor.ReadAsync(Settings, 403);
    }

    [Theory]
    [BothSizes]
    public async Task AFailedLogIsShownWithItsCauseAndCanBeRetried(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.EventAsync(Samples.Build(("logurl", "http://127.0.0.1:1/unit.log")));
        var log = Assert.Single(await server.ColumnAsync($"{P}/logs", "id"));
        using var visitor = new Visitor(server);

        await visitor.SignInAsync();
        Assert.Equal(["blocked"], await visitor.TextsAsync("/admin", "#logs .status"));
        var job = (await visitor.ReadAsync("/admin")).QuerySelector("#logs td a")!.GetAttribute("href")!;
        Assert.Contains("could not be read. The host", Assert.Single(await visitor.TextsAsync(job, ".notice")));
        await visitor.PostAsync("/admin?handler=Retry", 302, "project=app", $"id={log}");
    }

    [Theory]
    [BothSizes]
    public async Task ADeadLetterIsReplayedOrDiscarded(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var letter = (await server.PostAsync("/api/v1/events", "not JSON")).Expect(400).Json.Number("dead_letter_id");
        using var visitor = new Visitor(server);

        await visitor.SignInAsync();
        var replayed = await visitor.PostAsync("/admin?handler=Replay", 400, $"id={letter}");
        Assert.Contains("not valid JSON", replayed.QuerySelector("[role=alert]")!.TextContent);
        await visitor.PostAsync("/admin?handler=Discard", 302, $"id={letter}");
        Assert.Equal(0, await server.StatusAsync("dead_letters"));
    }
}
