using static Logherd.Server.Tests.Hooks;
using static Logherd.Server.Tests.TestClient;
using static Logherd.Server.Tests.WebhookTests;

namespace Logherd.Server.Tests;

public class WebhookSecretTests
{
    private static readonly object MainPush = GitHubPush("refs/heads/main", Id('b'), [Commit('a'), Commit('b')]);

    [Theory]
    [BothSizes]
    public async Task ADeliveryBeforeSetUpIsRefusedAndMakesNoProject(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var hooks = new Hooks(server);

        (await hooks.GitHubAsync("push", MainPush)).ExpectProblem(401, "X-Hub-Signature-256");
        (await hooks.GitLabAsync(GitLabPush(), secret: "")).ExpectProblem(401, "X-Gitlab-Token");
        Assert.Equal(0, await server.CountRowsAsync("projects"));
    }

    [Theory]
    [BothSizes]
    public async Task OnlyADeliveryThatProvesTheSecretIsTaken(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var hooks = new Hooks(server);
        var beforeSetUp = (await hooks.GitHubAsync("push", MainPush)).ExpectProblem(401, "X-Hub-Signature-256");
        await server.MakePrivateAsync("app");
        await hooks.TurnOnAsync("github");
        await hooks.TurnOnAsync("gitlab");
        var body = JsonSerializer.SerializeToUtf8Bytes(MainPush);

        Assert.Equal(beforeSetUp.Text, (await hooks.GitHubAsync("push", MainPush, "another secret")).Text);
        (await hooks.SendAsync("github", body, ("X-GitHub-Event", "push"))).Expect(401);
        byte[] altered = [.. body, (byte)' '];
        (await hooks.SendAsync("github", altered, ("X-GitHub-Event", "push"), ("X-Hub-Signature-256", Signature(body))))
            .Expect(401);
        (await hooks.GitLabAsync(GitLabPush(), "another secret")).Expect(401);
        (await server.PostAsync($"{P}/hooks/gitlab", GitLabPush())).Expect(401);
        Assert.Empty(await hooks.PushesAsync());
        Assert.Equal([null, null], await server.ColumnAsync($"{P}/push_sources", "heard_at"));
    }

    [Theory]
    [BothSizes]
    public async Task APingMarksItsSourceAsHeard(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var hooks = new Hooks(server);
        await hooks.TurnOnAsync("github");
        await hooks.TurnOnAsync("gitlab");

        (await hooks.GitHubAsync("ping", new { zen = "Keep it simple" })).Expect(200);

        Assert.Equal(["github"], await server.ColumnAsync($"{P}/push_sources?heard_at__gt=2000-01-01", "kind"));
    }

    [Theory]
    [BothSizes]
    public async Task TheSecretIsNeverShown(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var hooks = new Hooks(server);
        await hooks.TurnOnAsync("github");
        await hooks.TurnOnAsync("gitlab");

        Assert.DoesNotContain("secret", (await server.GetAsync($"{P}/push_sources")).Text);
        (await server.GetAsync($"{P}/push_sources?secret__contains=hook")).ExpectProblem(400, "secret");
    }

    [Theory]
    [BothSizes]
    public async Task OnlyAnAdminSeesOrSetsASource(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var hooks = new Hooks(server);
        await hooks.TurnOnAsync("github");
        var writer = await server.CreateTokenAsync("app", "write");

        (await server.GetAsync($"{P}/push_sources", writer)).Expect(403);
        (await server.SendAsync(HttpMethod.Put, $"{P}/push_sources/github", new { secret = "mine" }, writer))
            .Expect(403);
    }

    [Theory]
    [BothSizes]
    public async Task ASourceNeedsAKnownKindAndASecret(Size size)
    {
        await using var server = await TestServer.StartAsync(size);

        (await server.SendAsync(HttpMethod.Put, $"{P}/push_sources/github", new { secret = " " }))
            .ExpectProblem(400, "'secret' is required");
        (await server.SendAsync(HttpMethod.Put, $"{P}/push_sources/svn", new { secret = "x" }))
            .ExpectProblem(400, "github, gitlab, pushlog");
    }

    [Theory]
    [BothSizes]
    public async Task ARemovedSourceTakesNoMoreDeliveries(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var hooks = new Hooks(server);
        await hooks.TurnOnAsync("github");

        (await server.SendAsync(HttpMethod.Delete, $"{P}/push_sources/github")).Expect(204);
        (await server.SendAsync(HttpMethod.Delete, $"{P}/push_sources/github")).Expect(404);
        (await hooks.GitHubAsync("push", MainPush)).Expect(401);
    }
}
