using Logherd.Commands.Terminal;
using static Logherd.Server.Tests.NotifyingServer;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public sealed class NotifyCommandTests
{
    [Fact]
    public async Task AChatRuleIsAddedChangedAndTested()
    {
        var clock = new TestClock();
        await using var chat = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, chat.Allowed);
        var piped = new CommandEnvironment
        {
            Variables = CommandRun.VariablesFor(server),
            OpenInput = () => new MemoryStream(Samples.Utf8($"{chat.Url}/services/hunter2\n")),
        };

        var added = await CommandRun.StartAsync(
            piped, "notify", "add", "slack", "--endpoint", "-", "--when", "new-failures");
        Assert.StartsWith("Added rule 1: new_failures, by slack to 127.0.0.1:", added.Output);
        await RunAsync(server, "change", "1", "--branch", "main", "--branch", "release/*");
        Assert.Matches("^1\tnew_failures\tslack\t.*\tmain, release/\\*\t\ttrue", await RunAsync(server, "list"));
        Assert.Contains("sent. The target answered 200.", await RunAsync(server, "test", "1"));
    }

    [Fact]
    public async Task AFailedMessageIsLoggedAndCanBeSentAgain()
    {
        var clock = new TestClock();
        await using var chat = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, chat.Allowed);
        var story = new NotifyingServer(server, clock);
        await AddTestedRuleAsync(story, chat);

        chat.AnswerOnce(410, "channel_is_archived");
        await story.RunAsync(1, [HostileName]);
        await story.PassAsync();

        Assert.Contains(
            "failed\t1\tThe target answered 410: channel_is_archived.",
            await RunAsync(server, "log", "--revision", "0001"));
        await RunAsync(server, "resend", "2");
    }

    [Fact]
    public async Task NamesStayTextInAChatMessage()
    {
        var clock = new TestClock();
        await using var chat = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, chat.Allowed);
        var story = new NotifyingServer(server, clock);
        await AddTestedRuleAsync(story, chat);

        await story.RunAsync(1, [HostileName]);
        await story.PassAsync();

        var text = chat.Take()[^1].Json.Text("text")!;
        Assert.Contains($"<{server.Url}/projects/app/pushes/{Revision(1)}|", text);
        Assert.Contains(
            "`&lt;b&gt;x&lt;/b&gt; *y* \u02CBz\u02CB [l](http://127.0.0.1/) @\u200Bhere &lt;!channel&gt; #1  Bcc:",
            text);
    }

    [Fact]
    public async Task TurningARuleOffGivesUpWhatWaitsAndRemovingItLeavesItsLog()
    {
        var clock = new TestClock();
        await using var chat = await Receiver.StartAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, chat.Allowed);
        var story = new NotifyingServer(server, clock);
        await AddTestedRuleAsync(story, chat);
        chat.AnswerOnce(410, "channel_is_archived");
        await story.RunAsync(1, [HostileName]);
        await story.PassAsync();
        await RunAsync(server, "resend", "2");
        chat.AnswerOnce(500);
        await story.RunAsync(2, ["cart"]);
        await story.PassAsync();

        Assert.EndsWith("It is off.", await RunAsync(server, "change", "1", "--enabled", "false"));
        await story.AssertNotServedAsync("hunter2");
        await RunAsync(server, "remove", "1");
        Assert.Equal(["sent", "failed", "sent", "skipped"], await story.LogAsync("status"));
        (await server.PostAsync($"{P}/deliveries/2/resend", null)).ExpectProblem(409, "has been removed");
    }

    private static async Task<string> RunAsync(TestServer server, params string[] arguments)
    {
        var run = await CommandRun.StartAsync(server, ["notify", .. arguments]);
        Assert.True(run.ExitCode == ExitCodes.Success, run.ToString());
        return run.Output.Trim();
    }

    private static async Task AddTestedRuleAsync(NotifyingServer story, Receiver chat)
    {
        await story.AddRuleAsync(
            new { target = "slack", endpoint = $"{chat.Url}/services/hunter2", when = "new_failures" });
        await RunAsync(story.Server, "test", "1");
    }
}
