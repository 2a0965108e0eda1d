using System.Text.Json.Nodes;
using Logherd.Client;

namespace Logherd.Server.Tests;

public sealed class RunOptionsTests
{
    private const string P = TestClient.P;
    private static readonly string[] Upload = ["upload", "raw.log", "--revision", "c1", "--job", "unit"];

    [Fact]
    public async Task EachFlagReachesTheJob()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Write("raw.log", Samples.LogOf("good"));
        const string flags = "--tested m1 --parents b1,c1 --default-branch trunk --workflow ci --run 41 --attempt 2 "
            + "--config py3 --shard 2/5 --exit-code -1";

        Assert.Equal(0, (await workspace.RunAsync([.. Upload, .. flags.Split(' ')])).ExitCode);

        var client = new LogherdClient(new LogherdClientOptions { Url = new Uri(server.Url), Project = "app" });
        var job = await client.ListJobsAsync().SingleAsync();
        Assert.Equal(["b1", "c1"], job.Parents);
        Assert.Equal(
            "m1 ci 41 2 py3 2/5 -1",
            $"{job.Tested} {job.Workflow} {job.Run} {job.Attempt} {job.Config} {job.Shard} {job.ExitCode}");
        Assert.Equal(["trunk"], await server.ColumnAsync("/api/v1/projects", "default_branch"));
    }

    [Fact]
    public async Task TheSameBytesAreOneJobForEachLegShardAndTry()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Write("raw.log", Samples.LogOf("good"));
        string[] distinct = ["--config=a", "--config=b", "--shard=1/2", "--attempt=2", "--exit-code=1", "--shard=1/1"];

        foreach (var flag in distinct.Concat(distinct))
        {
            await workspace.RunAsync([.. Upload, flag]);
        }

        await workspace.RunAsync(Upload);
        Assert.Equal(distinct.Length, await server.TotalAsync($"{P}/jobs"));
    }

    [Theory]
    [InlineData("--shard", "0/2")]
    [InlineData("--shard", "3/2")]
    [InlineData("--attempt", "0")]
    [InlineData("--exit-code", "red")]
    [InlineData("--tested", "m1,m2")]
    [InlineData("--parents", "HEAD^")]
    public async Task ABadValueIsRefusedBeforeAnythingIsSent(string flag, string value)
    {
        using var down = new ClosedPort();
        using var workspace = new Workspace();
        workspace.Set($"LOGHERD_URL={down.Url}", "LOGHERD_PROJECT=app");

        var run = await workspace.RunAsync([.. Upload, flag, value]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(flag, run.Error);
    }

    [Fact]
    public async Task ARunSaysWhichItIsWhileItsCommandStillRuns()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);

        using var shell = new ShellRun(
            workspace, "logherd run --revision c1 --run 41 --shard 1/2 -- sh -c 'cat; exit 7'");
        await Eventually.HoldsAsync(
            async () => (await server.GetAsync($"{P}/jobs?state=running")).Text.Contains("1/2"));
        await shell.FinishAsync();

        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));
        Assert.Equal(("41", "1/2", "7"), (job.Text("run"), job.Text("shard"), job.Text("exit_code")));
    }

    [Theory]
    [InlineData(false, "py3")]
    [InlineData(true, null)]
    public async Task TheSpoolKeepsWhichRunItIsAndAnOlderSpoolIsStillRead(bool isOld, string? config)
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Set("LOGHERD_SPOOL=spool");
        await ShellRun.RunAsync(workspace, "logherd run --token wrong --revision c1 --config py3 -- sh -c 'exit 7'");
        if (isOld)
        {
            var path = Directory.GetFiles(workspace.Folder, "start.json", SearchOption.AllDirectories).Single();
            var start = JsonNode.Parse(File.ReadAllText(path))!.AsObject();
            Assert.True(start.Remove("facts"));
            File.WriteAllText(path, start.ToJsonString());
        }

        Assert.Equal(0, (await workspace.RunAsync("upload")).ExitCode);

        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));
        Assert.Equal((config, "7"), (job.Text("config"), job.Text("exit_code")));
    }

    [Fact]
    public async Task AProjectsDefaultBranchCanBeSetAndCleared()
    {
        await using var server = await TestServer.StartAsync();

        await CommandRun.StartAsync(server, "project", "set", "app", "--default-branch", "master");
        Assert.Equal(["master"], await server.ColumnAsync("/api/v1/projects", "default_branch"));

        await CommandRun.StartAsync(server, "project", "set", "app", "--default-branch", "");
        Assert.Equal([null], await server.ColumnAsync("/api/v1/projects", "default_branch"));
    }
}
