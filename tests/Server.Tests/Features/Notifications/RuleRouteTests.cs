using Logherd.Commands.Terminal;
using static Logherd.Server.Tests.NotifyingServer;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public sealed class RuleRouteTests
{
    private const string Rules = $"{P}/notification_rules";

    [Fact]
    public async Task OnlyAnAdminMakesRulesAndOnlyToAllowedHosts()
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

        var github = new { target = "github_status", endpoint = allowed.Url, repository = "shop/app", secret = "hunter2" };
        Assert.DoesNotContain("hunter2", (await server.PostAsync(Rules, github)).Expect(201).Text);
        (await server.SendAsync(HttpMethod.Patch, $"{Rules}/1", new { endpoint })).ExpectProblem(400, "'secret' is required");
        (await server.GetAsync($"{Rules}?secret__contains=h")).Expect(400);
        string[] lesser = [await server.CreateTokenAsync("app", "write"), await server.CreateTokenAsync("b", "admin")];
        foreach (var token in lesser)
        {
            (await server.PostAsync(Rules, github, token)).Expect(403);
            (await server.GetAsync(Rules, token)).Expect(403);
            (await server.GetAsync($"{P}/deliveries", token)).Expect(403);
        }

        (await server.PostAsync("/api/v1/projects/b/notification_rules/1/test", null)).Expect(404);

        // Neither kind of target can be led on to another host.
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

    [Fact]
    public async Task AChatRuleIsManagedFromTheCommandLine()
    {
        var clock = new TestClock();
        await using var chat = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, chat.Allowed);
        var story = new NotifyingServer(server, clock);
        var piped = new CommandEnvironment
        {
            Variables = CommandRun.VariablesFor(server),
            OpenInput = () => new MemoryStream(Samples.Utf8($"{chat.Url}/services/hunter2\n")),
        };

        var added = await CommandRun.StartAsync(piped, "notify", "add", "slack", "--endpoint", "-", "--when", "new-failures");
        Assert.StartsWith("Added rule 1: new_failures, by slack to 127.0.0.1:", added.Output);
        await RunAsync("change", "1", "--branch", "main", "--branch", "release/*");
        Assert.Matches("^1\tnew_failures\tslack\t.*\tmain, release/\\*\t\ttrue", await RunAsync("list"));
        Assert.Contains("sent. The target answered 200.", await RunAsync("test", "1"));

        chat.AnswerOnce(410, "channel_is_archived");
        await story.RunAsync(1, [HostileName]);
        await story.PassAsync();
        Assert.Contains("failed\t1\tThe target answered 410: channel_is_archived.", await RunAsync("log", "--revision", "0001"));
        await RunAsync("resend", "2");
        var text = chat.Take()[^1].Json.Text("text")!;
        Assert.Contains($"<{server.Url}/projects/app/pushes/{Revision(1)}|", text);
        Assert.Contains(
            "`&lt;b&gt;x&lt;/b&gt; *y* \u02CBz\u02CB [l](http://127.0.0.1/) @\u200Bhere &lt;!channel&gt; #1  Bcc:", text);

        // Turning a rule off gives up what it has waiting, and removing it leaves its log.
        chat.AnswerOnce(500);
        await story.RunAsync(2, ["cart"]);
        await story.PassAsync();
        Assert.EndsWith("It is off.", await RunAsync("change", "1", "--enabled", "false"));
        await story.AssertNotServedAsync("hunter2");
        await RunAsync("remove", "1");
        Assert.Equal(["sent", "failed", "sent", "skipped"], await story.LogAsync("status"));
        (await server.PostAsync($"{P}/deliveries/2/resend", null)).ExpectProblem(409, "has been removed");

        async Task<string> RunAsync(params string[] arguments)
        {
            var run = await CommandRun.StartAsync(server, ["notify", .. arguments]);
            Assert.True(run.ExitCode == ExitCodes.Success, run.ToString());
            return run.Output.Trim();
        }
    }
}
