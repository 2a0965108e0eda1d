using Logherd.Features.Retention;
using static Logherd.Server.Tests.TestClient;
using static Logherd.Web.Tests.SmallHistory;

namespace Logherd.Web.Tests;

public class RetentionPageTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Retention = "/admin/projects/app/retention";

    [Fact]
    public async Task AWriterCanPinAPushButNotSeeTheRules()
    {
        await using var server = await TestServer.StartAsync();
        await SendThreePushesAsync(server);
        using var visitor = new Visitor(server);

        await visitor.SignInAsync(await server.CreateTokenAsync("app", "write"));
        await visitor.ReadAsync(Retention, 403);
        await visitor.PostAsync($"{Pushes}/pushes/{Revision(1)}?handler=Pin", 302, "pinned=true");
        Assert.Contains("Unpin", await visitor.TextsAsync($"{Pushes}/pushes/{Revision(1)}", "button"));
    }

    [Fact]
    public async Task ABadRuleIsNamed()
    {
        await using var server = await TestServer.StartAsync();
        await SendThreePushesAsync(server);
        using var visitor = new Visitor(server);
        await visitor.SignInAsync();

        var refused = await visitor.PostAsync(Retention, 400, "logs.days=soon");

        Assert.Contains("'logs.days' must be a whole number", refused.QuerySelector("[role=alert]")!.TextContent);
    }

    [Fact]
    public async Task APreviewSaysWhatWouldGoAndSavesNothing()
    {
        await using var server = await TestServer.StartAsync();
        await SendThreePushesAsync(server);
        using var visitor = new Visitor(server);
        await visitor.SignInAsync();
        await visitor.PostAsync($"{Pushes}/pushes/{Revision(1)}?handler=Pin", 302, "pinned=true");
        string[] rules = ["logs.pushes=1", "results.pushes=1", "grace_hours=0"];

        var preview = await visitor.PostAsync($"{Retention}?handler=Preview", 200, rules);

        Assert.Contains(
            "remove 1 log, the results of 1 job, 1 blob", preview.QuerySelector("[role=status]")!.TextContent);
        Assert.Equal("1", preview.QuerySelector("[name='logs.pushes']")!.GetAttribute("value"));
        await visitor.PostAsync($"{Retention}?handler=Run", 409);
    }

    [Fact]
    public async Task WhatARunRemovedReadsAsExpired()
    {
        var server = await shared.GetAsync(Size.Embedded, PinTheFirstPushAndRunRetentionAsync);
        using var visitor = new Visitor(server);
        var log = Assert.Single(await server.ColumnAsync($"{P}/logs?expired=true", "id"));

        Assert.Contains(
            "have expired", Assert.Single(await visitor.TextsAsync($"{Pushes}/pushes/{Revision(2)}", ".notice")));
        Assert.Contains(
            "had 2 results and 1 failure", Assert.Single(await visitor.TextsAsync($"{Pushes}/jobs/job-2", "#expired")));
        Assert.Contains("This log has expired", await visitor.TextsAsync($"{Pushes}/logs/{log}", ".title"));
        await visitor.ReadAsync($"{Pushes}/compare?revision={Revision(3)}", 410);
    }

    [Fact]
    public async Task OtherPagesStillOpenAfterARun()
    {
        var server = await shared.GetAsync(Size.Embedded, PinTheFirstPushAndRunRetentionAsync);
        using var visitor = new Visitor(server);
        string[] others =
            ["", $"/pushes/{Revision(3)}", "/grid", "/tests", "/flaky", "/clusters", "/metrics", "/search?q=declined"];

        await Assert.AllAsync(others, page => visitor.ReadAsync(Pushes + page));
    }

    private static async Task SendThreePushesAsync(TestServer server)
    {
        for (var push = 1; push <= 3; push++)
        {
            await server.PushAsync(push, "A change");
            await server.TestsAsync(push, $"job-{push}", ("pays", $"Declined by bank {push}"), ("ships", null));
        }
    }

    private static async Task PinTheFirstPushAndRunRetentionAsync(TestServer server)
    {
        await SendThreePushesAsync(server);
        using var visitor = new Visitor(server);
        await visitor.SignInAsync();
        await visitor.PostAsync($"{Pushes}/pushes/{Revision(1)}?handler=Pin", 302, "pinned=true");
        string[] rules = ["logs.pushes=1", "results.pushes=1", "grace_hours=0"];
        await visitor.PostAsync(Retention, 302, rules);
        await visitor.PostAsync($"{Retention}?handler=Run", 302);
        await server.Service<RetentionWorker>().RunDuePoliciesAsync(default);
        await Eventually.HoldsAsync(
            async () => (await visitor.TextsAsync(Retention, "#runs p"))[0].Contains("removed 1 log"));
    }
}
