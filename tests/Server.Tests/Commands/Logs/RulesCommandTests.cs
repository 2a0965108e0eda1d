namespace Logherd.Server.Tests;

public class RulesCommandTests
{
    private const string Log = "starting\n\e[31mlicence\e[0m\trefused \e]0;title\a\nwidget is old\ndone\n";

    private const string Rules =
        """[{"contains": "licence", "explanation": "Rerun é"}, {"contains": "old", "counter": "aged"}]""";

    [Fact]
    public async Task RulesAreTriedOnAFileWithoutAServer()
    {
        using var workspace = new Workspace();
        var rules = workspace.Write("rules.json", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Rules)]);
        var log = workspace.Write("build.log", Log);

        var tried = await CommandRun.StartAsync("parse", log, "--rules", rules);

        Assert.Contains("(Rerun é)", tried.Output);
        Assert.Contains("counter aged: 1", tried.Output);
    }

    [Fact]
    public async Task ABadRuleIsAUsageError()
    {
        using var workspace = new Workspace();
        var rules = workspace.Write("rules.json", """[{"regex": "("}]""");
        var log = workspace.Write("build.log", Log);

        var refused = await CommandRun.StartAsync("parse", log, "--rules", rules);

        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Contains("rules[0]", refused.Error);
    }

    [Fact]
    public async Task WhatShowPrintsCanBeSetAgain()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace();
        var rules = workspace.Write("rules.json", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Rules)]);
        await CommandRun.StartAsync(server, "rules", "set", rules);

        await File.WriteAllTextAsync(rules, (await CommandRun.StartAsync(server, "rules", "show")).Output);
        var setAgain = await CommandRun.StartAsync(server, "rules", "set", rules, "--json");

        Assert.Equal(1, setAgain.JsonLines[0].Number("version"));
    }

    [Fact]
    public async Task ReparseAppliesNewRulesToStoredLogs()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Log);
        using var workspace = new Workspace();
        var rules = workspace.Write("rules.json", Rules);
        await CommandRun.StartAsync(server, "rules", "set", rules);

        var reparsed = await CommandRun.StartAsync(server, "reparse", "--outdated", "--wait");

        Assert.Equal(new CommandRun(0, "Logs parsed again: 1.\n", ""), reparsed);
        Assert.Equal(["Rerun é"], await server.ColumnAsync($"{TestClient.P}/errors", "explanation"));
    }
}
