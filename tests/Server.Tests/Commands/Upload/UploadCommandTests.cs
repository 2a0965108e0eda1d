namespace Logherd.Server.Tests;

public sealed class UploadCommandTests
{
    private const string P = TestClient.P;

    [Fact]
    public async Task AnUploadMakesAJobWithItsFiles()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Write("results/raw.log", Samples.RawLog);
        workspace.Write("results/shots/login.png", Samples.RandomBytes(100));
        string[] arguments =
        [
            "upload", "results", "--revision", Samples.Revision, "--job", "unit", "--pushed-at", "1767225600", "--wait",
        ];

        var first = await workspace.RunAsync(arguments);

        Assert.Equal((0, ""), (first.ExitCode, first.Error));
        Assert.EndsWith("testfailed: 3 tests, 1 passed, 1 failed, 1 skipped\n", first.Output);
        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));
        Assert.Equal(
            ["raw.log", "shots/login.png", "uploaded_files.json"],
            await server.ColumnAsync($"{P}/jobs/{job.Text("guid")}/files?order=name", "name"));
        Assert.StartsWith("2026-01-01T00:00:00", Assert.Single(await server.ColumnAsync($"{P}/pushes", "pushed_at")));
    }

    [Fact]
    public async Task RepeatingAnUploadChangesNothing()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Write("results/raw.log", Samples.RawLog);
        workspace.Write("results/shots/login.png", Samples.RandomBytes(100));
        string[] arguments =
        [
            "upload", "results", "--revision", Samples.Revision, "--job", "unit", "--pushed-at", "1767225600", "--wait",
        ];
        await workspace.RunAsync(arguments);
        var before = (await server.GetAsync($"{P}/jobs")).Json.GetRawText();
        var events = await server.CountRowsAsync("events");

        var again = Assert.Single((await workspace.RunAsync([.. arguments, "--json"])).JsonLines);

        Assert.Equal(before, (await server.GetAsync($"{P}/jobs")).Json.GetRawText());
        Assert.Equal(events, await server.CountRowsAsync("events"));
        Assert.Equal(("testfailed", 3), (again.Text("result"), again.Number("tests")));
        Assert.All(
            again.GetProperty("files").EnumerateArray(),
            file => Assert.True(file.GetProperty("skipped").GetBoolean()));
        Assert.Equal(
            ["raw.log", "shots/login.png", "uploaded_files.json"],
            await server.ColumnAsync($"{P}/jobs/{again.Text("job_guid")}/files?order=name", "name"));
    }

    [Theory]
    [BothSizes]
    public async Task ShardsLandOnOnePushSideBySide(Size size)
    {
        await using var server = await TestServer.StartAsync(size);

        var runs = await Task.WhenAll(Enumerable.Range(1, 3).Select(async shard =>
        {
            using var workspace = new Workspace(server);
            workspace.Variables.Remove("LOGHERD_PROJECT");
            workspace.Set(
                "GITLAB_CI=true",
                "CI_PROJECT_PATH=team/app",
                $"CI_COMMIT_SHA={Samples.Revision}",
                $"CI_JOB_NAME=unit {shard}/3");
            workspace.Write("raw.log", Samples.LogOf($"bad{shard}"));
            return await workspace.RunAsync("upload", "*.log", "--wait");
        }));

        Assert.All(runs, run => Assert.Equal((0, ""), (run.ExitCode, run.Error)));
        Assert.Equal(3, Assert.Single(await server.ListAsync($"{P}/pushes")).Number("jobs"));
        Assert.Equal(
            ["bad1", "bad2", "bad3"],
            await server.ColumnAsync($"{P}/failures?job_name=unit&order=test", "test"));
    }

    [Fact]
    public async Task UploadsWithOneGuidJoinOneJobAndKeepFilesOfOneName()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server) { TerminalWidth = 100 };
        string[] arguments = ["upload", "raw.log", "--revision", "abc", "--job", "unit", "--guid", "run/7", "--wait"];

        workspace.Write("raw.log", Samples.LogOf("bad"));
        await workspace.RunAsync(arguments);
        workspace.Write("raw.log", Samples.LogOf("good"));
        var second = await workspace.RunAsync(arguments);

        Assert.Contains("testfailed: 2 tests, 1 passed, 1 failed", second.Output);
        Assert.Equal(["run/7"], await server.ColumnAsync($"{P}/jobs", "guid"));
    }

    [Fact]
    public async Task WhatIsMissingTooLargeOrDamagedIsNamedAndTheRestIsKept()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "max-upload-size=5000");
        using var workspace = new Workspace(server);
        workspace.Write("out/raw.log", Samples.LogOf("good"));
        workspace.Write("out/core.dmp", new byte[6000]);
        workspace.Write("out/cut.xml", "<testsuite name=\"a\"><testcase name=\"b\"></testsuite");

        var run = await workspace.RunAsync(
            "upload", "out", "*.trx", "--revision", "abc", "--job", "unit", "--wait", "--json");

        var report = Assert.Single(run.JsonLines);
        Assert.Equal(1, run.ExitCode);
        Assert.Equal(
            ["*.trx", "core.dmp", "cut.xml"],
            report.GetProperty("errors").EnumerateArray().Select(error => error.Text("file")));
        Assert.Equal(1, report.Number("passed"));
        Assert.NotEqual("success", report.Text("result"));
    }

    [Theory]
    [BothSizes]
    public async Task APathThatFindsNothingNeverLeavesASuccess(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        using var workspace = new Workspace(server);
        workspace.Write("raw.log", Samples.LogOf("good"));
        string[][] uploads = [["raw.log", "results/*.xml"], ["raw.log", "results"], ["raw.log", ""], ["*.trx"]];

        foreach (var paths in uploads)
        {
            var run = await workspace.RunAsync(
                ["upload", .. paths, "--revision", "abc", "--job", "unit", "--wait", "--json"]);
            Assert.Equal((1, "exception"), (run.ExitCode, Assert.Single(run.JsonLines).Text("result")));
        }

        var whole = await workspace.RunAsync("upload", "raw.log", "--revision", "abc", "--job", "unit", "--wait");
        Assert.Contains("success: 1 test", whole.Output);
        Assert.Equal(1, (await workspace.RunAsync("gate", "abc")).ExitCode);
        Assert.Equal(2, (await workspace.RunAsync("upload", "--revision", "abc", "--job", "unit")).ExitCode);
    }

    [Fact]
    public async Task AWaitThatRunsOutFails()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "roles=api");
        using var workspace = new Workspace(server);
        workspace.Write("raw.log", Samples.RawLog);

        var run = await workspace.RunAsync(
            "upload", "raw.log", "--revision", "abc", "--job", "unit", "--wait", "--timeout", "1");

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("raw.log: It was not parsed in time", run.Error);
    }

    [Fact]
    public async Task ACheckoutDescribesItsOwnRevisionAndNoOther()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Variables.Remove("LOGHERD_PROJECT");
        var head = workspace.Commit("fix/login", "git@example.com:team/app.git");
        workspace.Write("raw.log", Samples.RawLog);

        var filesOnly = await workspace.RunAsync("upload", "raw.log");
        await workspace.RunAsync("upload", "raw.log", "--job", "unit");
        await workspace.RunAsync("upload", "raw.log", "--job", "unit", "--revision", head[..8]);
        await workspace.RunAsync("upload", "raw.log", "--job", "unit", "--revision", "v2", "--result", "busted");

        var own = (await server.GetAsync($"{P}/pushes/{head}")).Json;
        Assert.Contains("No job was submitted", filesOnly.Output);
        Assert.Equal(("fix/login", "Test Author", 1), (own.Text("branch"), own.Text("author"), own.Number("jobs")));
        Assert.StartsWith("2026-01-01T00:00:00", own.Text("pushed_at"));
        Assert.Null((await server.GetAsync($"{P}/pushes/v2")).Json.Text("branch"));
        Assert.Equal(["busted"], await server.ColumnAsync($"{P}/jobs?revision=v2", "result"));
    }

    [Theory]
    [InlineData(2, "needs --revision,", "--job", "unit")]
    [InlineData(2, "needs --revision and --job", "--wait")]
    [InlineData(2, "no option --jbo", "--jbo", "unit")]
    [InlineData(2, "--pushed-at", "--revision", "abc", "--job", "unit", "--pushed-at", "noon")]
    [InlineData(4, "LOGHERD_TOKEN", "--token", "wrong")]
    public async Task AMistakeGetsOneLineAndStoresNothing(int exitCode, string cause, params string[] arguments)
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Write("out/small.log", Samples.RawLog);
        workspace.Write("out/large.bin", new byte[4_000_000]);

        var run = await workspace.RunAsync(["upload", "out", .. arguments]);

        Assert.Equal((exitCode, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, Assert.Single(run.Error.TrimEnd().Split('\n')));
        Assert.Equal(0, await server.CountRowsAsync("blobs"));
    }
}
