using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class GitImportTests
{
    [Fact]
    public async Task EachFirstParentCommitIsAPushThatHoldsWhatItMerged()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        var (tested, merge) = MergeATopic(workspace);
        await server.ReportAsync(Samples.RawLog, $"revision={merge[..12]}&job=unit&pushed_at=2026-01-01");
        (await server.PostAsync($"{P}/known_issues", new { bug = 12, summary = "Miscounts" })).Expect(201);

        var run = await workspace.RunAsync("import", "git", ".");

        Assert.Equal("Imported 3 pushes with 5 commits of main into app.", run.Output.Trim());

        // All were committed in one second, and the last was heard of first.
        Assert.Equal([merge, tested], await server.ColumnAsync($"{P}/pushes?limit=2", "revision"));
        Assert.Equal(["1", "0", "0"], await server.ColumnAsync($"{P}/pushes?branch=main", "jobs"));
        Assert.Equal(
            ["Merge topic", "Tidy", "Zähle \"richtig\"\n\nFixes #12"],
            await server.ColumnAsync($"{P}/pushes/{merge}/commits", "message"));
        Assert.Equal(
            "Test Author <author@example.com>", (await server.GetAsync($"{P}/pushes/{tested}")).Json.Text("author"));
        Assert.Equal([merge], await server.ColumnAsync($"{P}/known_issues", "fixed_in"));
    }

    [Fact]
    public async Task ImportingAgainChangesNothing()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        MergeATopic(workspace);
        await workspace.RunAsync("import", "git", ".");
        var events = await server.CountRowsAsync("events");

        var again = await workspace.RunAsync("import", "git", workspace.Folder, "--json", "--limit", "2");

        Assert.Equal((2, 4), (again.JsonLines[0].Number("pushes"), again.JsonLines[0].Number("commits")));
        Assert.Equal(events, await server.CountRowsAsync("events"));
    }

    [Fact]
    public async Task ABranchLeavesOutTheCommitsOfMain()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        MergeATopic(workspace);
        await workspace.RunAsync("import", "git", ".");
        workspace.Variables.Remove("LOGHERD_PROJECT");

        var topic = await workspace.RunAsync("import", "git", ".", "--branch", "topic");

        Assert.Contains("Left out 1 commit of main", topic.Error);
        Assert.Equal(2, await server.TotalAsync($"{P}/pushes?branch=topic"));
    }

    [Fact]
    public async Task WhatIsNoBranchOrNoCheckoutIsNamed()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Commit("main", "https://git.invalid/team/app.git");
        using var empty = new Workspace(server);

        Assert.Contains(
            "no branch 'absent'", (await workspace.RunAsync("import", "git", ".", "--branch", "absent")).Error);
        Assert.Contains("There is no folder", (await empty.RunAsync("import", "git", "absent")).Error);
        Assert.Contains("not a git repository", (await empty.RunAsync("import", "git", ".")).Error);
    }

    [Fact]
    public async Task ALongHistoryKeepsItsOrderAcrossBatchesAndWrongClocks()
    {
        const int count = 260;
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Commit("other", "https://git.invalid/team/app.git");
        var commits = Enumerable.Range(1, count).Select(number =>
        {
            var time = number switch { 100 => 1, 200 => 4_000_000_000, _ => 1_700_000_000L + (number * 60) };
            var committer = $"Test Author <author@example.com> {time} +0000";
            return $"commit refs/heads/main\ncommitter {committer}\ndata <<END\nChange {number}\nEND\n\n";
        });
        workspace.GitWithInput(string.Concat(commits), "fast-import", "--quiet");

        var run = await workspace.RunAsync("import", "git", ".", "--branch", "main");

        Assert.Contains($"{count} pushes with {count} commits", run.ToString());
        Assert.Equal(
            workspace.Git("rev-list", "main").Split('\n'),
            await server.ColumnAsync($"{P}/pushes?limit=1000", "revision"));
        Assert.Equal(["2023-11-15T02:33:20Z"], await server.ColumnAsync($"{P}/pushes?limit=1", "pushed_at"));
    }

    [Theory]
    [BothSizes]
    public async Task ACommitThatNothingRanIsASuspectButNoBaseline(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        using var workspace = new Workspace(server);
        workspace.Commit("main", "https://git.invalid/team/app.git");
        var (good, between, bad) = (Commit(workspace, "Good"), Commit(workspace, "Between"), Commit(workspace, "Bad"));
        Assert.Equal(0, (await workspace.RunAsync("import", "git", ".")).ExitCode);
        await server.ReportAsync("<testsuite><testcase name='pay'/></testsuite>", $"revision={good}&job=unit");
        const string failing =
            "<testsuite><testcase name='pay'><failure message='card refused'/></testcase></testsuite>";
        await server.ReportAsync(failing, $"revision={bad}&job=unit");

        var health = (await server.GetAsync($"{P}/pushes/{bad}/health")).Json;
        var culprit = Assert.Single(await server.ListAsync($"{P}/pushes/{bad}/culprits"));

        Assert.Equal((good, "new"), (health.Text("baseline"), health.GetProperty("failures")[0].Text("verdict")));
        Assert.Equal(between, culprit.Text("next_to_run"));

        // Once another source says that it was pushed, no import makes it a mere commit again.
        (await server.PostAsync($"{P}/pushes", new[] { new { revision = between, branch = "main" } })).Expect(200);
        Assert.Equal(0, (await workspace.RunAsync("import", "git", ".")).ExitCode);
        Assert.Equal(between, (await server.GetAsync($"{P}/pushes/{bad}/health")).Json.Text("baseline"));
    }

    private static string Commit(Workspace workspace, string message)
    {
        workspace.GitWithInput(message, "commit", "--quiet", "--allow-empty", "--file", "-");
        return workspace.Git("rev-parse", "HEAD");
    }

    private static (string Tested, string Merge) MergeATopic(Workspace workspace)
    {
        workspace.Commit("main", "https://git.invalid/team/app.git");
        workspace.Git("checkout", "--quiet", "-b", "topic");
        Commit(workspace, "Zähle \"richtig\"\n\nFixes #12");
        Commit(workspace, "Tidy");
        workspace.Git("checkout", "--quiet", "main");
        var tested = Commit(workspace, "Meanwhile");
        workspace.Git("merge", "--quiet", "--no-ff", "-m", "Merge topic", "topic");
        var merge = workspace.Git("rev-parse", "HEAD");
        return (tested, merge);
    }
}
