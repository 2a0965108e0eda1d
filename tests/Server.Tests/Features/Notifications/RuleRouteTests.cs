using Logherd.Commands.Terminal;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public sealed class RuleRouteTests
{
    private const string Rules = $"{P}/notification_rules";

    [Fact]
    public async Task ABadRuleIsRefusedByItsCauseWithoutRepeatingItsSecret()
    {
        await using var allowed = await Receiver.StartAsync();
        await using var other = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, allowed.Allowed);
        var endpoint = $"{allowed.Url}/hunter2";
        (object Rule, string Cause)[] refused =
        [
            (new { target = "pager" }, "'target' must be one of mail, webhook"),
            (new { target = "slack", endpoint, when = "sometimes" }, "'when' must be one of all, failing"),
            (new { target = "slack", endpoint = $"{other.Url}/hunter2" }, $"--{other.Allowed.Replace('=', ' ')}"),
            (new { target = "slack", endpoint = "file:///hunter2" }, "must be an http or https URL"),
            (new { target = "slack", endpoint, to = "qa@example.com" }, "'to' does not apply to the target slack"),
            (new { target = "slack", endpoint, branch = "main" }, "'branch' is not a known field"),
            (new { target = "webhook", endpoint, secret = "hunter2" }, "at least 16 characters"),
            (new { target = "webhook", endpoint, secret = "whsec_hunter2!hunter2" }, "must be Base64"),
            (new { target = "mail", to = "qa@example.com" }, "--smtp"),
            (new { target = "github_status", endpoint, repository = "shop/..", secret = "hunter2" }, "must be OWNER/NAME"),
            (new { target = "github_status", endpoint, repository = "shop/app", secret = "hunter2\nX: y" }, "ASCII without spaces"),
            (new { target = "github_comment", endpoint, repository = "shop/app", when = "failing" }, "must be all for GitHub"),
        ];
        foreach (var (rule, cause) in refused)
        {
            Assert.DoesNotContain("hunter2", (await server.PostAsync(Rules, rule)).ExpectProblem(400, cause).Text);
        }
    }

    [Fact]
    public async Task ARulesSecretCanNeitherBeReadNorSentElsewhere()
    {
        await using var allowed = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, allowed.Allowed);
        var endpoint = $"{allowed.Url}/hunter2";
        var github = new
        {
            target = "github_status",
            endpoint = allowed.Url,
            repository = "shop/app",
            secret = "hunter2",
        };

        Assert.DoesNotContain("hunter2", (await server.PostAsync(Rules, github)).Expect(201).Text);
        (await server.SendAsync(HttpMethod.Patch, $"{Rules}/1", new { endpoint }))
            .ExpectProblem(400, "'secret' is required");
        (await server.GetAsync($"{Rules}?secret__contains=h")).Expect(400);
    }

    [Fact]
    public async Task OnlyTheProjectsAdminSeesOrMakesRules()
    {
        await using var allowed = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, allowed.Allowed);
        var github = new
        {
            target = "github_status",
            endpoint = allowed.Url,
            repository = "shop/app",
            secret = "hunter2",
        };
        string[] lesser = [await server.CreateTokenAsync("app", "write"), await server.CreateTokenAsync("b", "admin")];

        foreach (var token in lesser)
        {
            (await server.PostAsync(Rules, github, token)).Expect(403);
            (await server.GetAsync(Rules, token)).Expect(403);
            (await server.GetAsync($"{P}/deliveries", token)).Expect(403);
        }
    }

    [Fact]
    public async Task ARuleIsNotFoundThroughAnotherProject()
    {
        await using var allowed = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, allowed.Allowed);
        var github = new
        {
            target = "github_status",
            endpoint = allowed.Url,
            repository = "shop/app",
            secret = "hunter2",
        };

        (await server.PostAsync(Rules, github)).Expect(201);
        await server.CreateTokenAsync("b", "admin");

        (await server.PostAsync("/api/v1/projects/b/notification_rules/1/test", null)).Expect(404);
    }

    [Fact]
    public async Task NoTargetIsLedOnToAnotherHost()
    {
        await using var allowed = await Receiver.StartAsync();
        await using var other = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, allowed.Allowed);
        var endpoint = $"{allowed.Url}/hunter2";
        var github = new
        {
            target = "github_status",
            endpoint = allowed.Url,
            repository = "shop/app",
            secret = "hunter2",
        };

        (await server.PostAsync(Rules, github)).Expect(201);
        (await server.PostAsync(Rules, new { target = "slack", endpoint })).Expect(201);

        foreach (var rule in (string[])["1", "2"])
        {
            allowed.AnswerOnce(307, "", $"Location: {other.Url}/");
            var test = await CommandRun.StartAsync(server, "notify", "test", rule);
            Assert.Equal(ExitCodes.Failed, test.ExitCode);
            Assert.Contains("not followed", test.Output);
        }

        Assert.Empty(other.Requests);
    }
}
