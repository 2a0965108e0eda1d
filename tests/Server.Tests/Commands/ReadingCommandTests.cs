namespace Logherd.Server.Tests;

public class ReadingCommandTests
{
    private const string Log = "starting\n\e[31mlicence\e[0m\trefused \e]0;title\a\nwidget is old\ndone\n";

    [Fact]
    public async Task RulesAreTriedStoredShownAndAppliedToStoredLogs()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Log);
        var (rules, log) =
            (Path.Combine(server.Storage.Folder, "rules.json"), Path.Combine(server.Storage.Folder, "build.log"));
        const string text =
            """[{"contains": "licence", "explanation": "Rerun é"}, {"contains": "old", "counter": "aged"}]""";
        await File.WriteAllTextAsync(rules, text, Encoding.Unicode);
        await File.WriteAllTextAsync(log, Log);

        var tried = await CommandRun.StartAsync("parse", log, "--rules", rules);
        await CommandRun.StartAsync(server, "rules", "set", rules);
        await File.WriteAllTextAsync(rules, (await CommandRun.StartAsync(server, "rules", "show")).Output);
        var setAgain = await CommandRun.StartAsync(server, "rules", "set", rules, "--json");
        var reparsed = await CommandRun.StartAsync(server, "reparse", "--outdated", "--wait");

        Assert.Contains("(Rerun é)", tried.Output);
        Assert.Contains("counter aged: 1", tried.Output);
        Assert.Equal(1, setAgain.JsonLines[0].Number("version"));
        Assert.Equal(new CommandRun(0, "Logs parsed again: 1.\n", ""), reparsed);
        Assert.Equal(["Rerun é"], await server.ColumnAsync($"{TestClient.P}/errors", "explanation"));

        await File.WriteAllTextAsync(rules, """[{"regex": "("}]""");
        var refused = await CommandRun.StartAsync("parse", log, "--rules", rules);
        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Contains("rules[0]", refused.Error);
    }

    [Fact]
    public async Task LogsArePrintedSearchedAndExported()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Log, "revision=aaa&job=build");
        await server.ReportAsync(Samples.RawLog, "revision=bbb&job=unit");

        Assert.Equal("2\tlicence\trefused \n", await OutputAsync("log", "1", "--from", "2", "--count", "1", "-n"));
        Assert.Equal("widget is old\ndone\n", await OutputAsync("log", "1", "--from", "-2"));
        Assert.Equal("bbb\tunit\t2\t6\tlogin.js\tgot nothing\n", await OutputAsync("search", "got nothing", "login"));
        Assert.Equal(
            "build:1:3:widget is old\n",
            await OutputAsync("grep", "-i", "-E", "^WIDGET", "--revision", "aaa"));
        Assert.Equal(
            "\uFEFFid,job_name\r\n1,build\r\n",
            await OutputAsync("logs", "--csv", "--field", "id,job_name", "--job", "build"));
        Assert.Equal(1, (await CommandRun.StartAsync(server, "search", "nothing got")).ExitCode);
        Assert.Contains(
            "2 left. To go on, add --cursor 2-3",
            (await CommandRun.StartAsync(server, "grep", "test_", "--limit", "1")).Error);

        async Task<string> OutputAsync(params string[] arguments)
        {
            var run = await CommandRun.StartAsync(server, arguments);
            Assert.Equal((0, ""), (run.ExitCode, run.Error));
            return run.Output;
        }
    }
}
