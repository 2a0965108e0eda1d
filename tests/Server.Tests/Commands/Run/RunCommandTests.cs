namespace Logherd.Server.Tests;

/// <summary>The real <c>logherd run</c>, with a server that works.</summary>
public sealed class RunCommandTests
{
    /// <summary>The patience is for a test machine under load.</summary>
    public const string Run = "logherd run --revision abc --patience 80";

    private const string P = TestClient.P;

    [Fact]
    public async Task OutputPassesThroughAsItComesAndIsLiveOnTheServer()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        var noise = Samples.RandomBytes(300_000);
        workspace.Write("noise", noise);
        workspace.Write("raw.log", Samples.RawLog);
        ShellRun.AddProgram(
            workspace, "build", "printf 'name? '; read name; echo \"hello $name\" >&2; read more; cat noise; exit 3");

        using var shell = new ShellRun(workspace, $"{Run} --upload '*.log' --upload-optional '*.png' -- build --job 'a b'");
        await Eventually.HoldsAsync(() => shell.Output == "name? ");
        await shell.Input.WriteLineAsync("world");
        await Eventually.HoldsAsync(
            async () => (await server.GetAsync($"{P}/logs/1/lines")).Text.Contains("[stderr] hello world"));
        Assert.Equal(["running"], await server.ColumnAsync($"{P}/jobs?name=build", "state"));
        var run = await shell.FinishAsync();
        await server.SettleAsync();

        Assert.Equal((3, "hello world\n"), (run.ExitCode, run.Error));
        Assert.Equal([.. "name? "u8, .. noise], shell.OutputBytes);
        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));
        Assert.Equal(("completed", "testfailed", 3), (job.Text("state"), job.Text("result"), job.Number("tests")));
        var log = await server.GetAsync((await server.GetAsync($"{P}/logs/1")).Json.Text("url")!);
        Assert.Contains("\n[header] $ build --job 'a b'\n", log.Text);
        Assert.True(log.Body.AsSpan().IndexOf(noise) > 0);
        Assert.Empty(Directory.GetFileSystemEntries(Path.Combine(workspace.Folder, ".local/state/logherd/spool/app")));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task StepsMakeOneJobThatEndsWithTheLastAndKeepsTheirValues()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "max-live-log-size=2000");
        using var workspace = new Workspace(server);
        workspace.Set("GITLAB_CI=true", "CI_JOB_NAME=unit", "CI_JOB_ID=7");
        workspace.Write("version", Encoding.Unicode.GetBytes("\uFEFF 1.10 \r\n"));

        await SucceedAsync(workspace, "--step probe --property version -- cat version");
        Assert.Equal(["running"], await server.ColumnAsync($"{P}/jobs", "state"));
        await SucceedAsync(workspace, "--step probe --metric size --unit bytes -- printf 'sizing\\n48.5 app.js\\n'");
        await SucceedAsync(workspace, "--step count --last -- seq 1000");
        await server.SettleAsync();

        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));
        var steps = await server.ListAsync($"{P}/jobs/{job.Text("guid")}/steps?key__ne=");
        var size = Assert.Single(await server.ListAsync($"{P}/metrics?suite=size"));
        Assert.Equal(("success", "1.10"), (job.Text("result"), job.GetProperty("properties").Text("version")));
        Assert.Equal(["probe", "probe", "count"], steps.Select(step => step.Text("name")));
        Assert.Equal(
            (steps[0].Text("started_at"), steps[2].Text("ended_at")), (job.Text("started_at"), job.Text("ended_at")));
        Assert.Equal(("48.5", "bytes"), (size.Text("value"), size.Text("unit")));
    }

    [Fact]
    public async Task OutputPastTheLimitOfALiveLogGoesOnInAFile()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "max-live-log-size=2000");
        using var workspace = new Workspace(server);
        workspace.Set("GITLAB_CI=true", "CI_JOB_NAME=unit", "CI_JOB_ID=7");

        await SucceedAsync(workspace, "--step count --last -- seq 1000");
        await server.SettleAsync();

        var parts = await server.ColumnAsync($"{P}/logs?name__contains=count&order=id", "url");
        var text = (await server.GetAsync(parts[0]!)).Text + (await server.GetAsync(parts[1]!)).Text;
        Assert.Contains("The rest of the output is in the file count (continued).log", text);
        Assert.Equal(
            Enumerable.Range(1, 1000).Select(line => $"{line}"), text.Split('\n').Where(line => line is [not '[', ..]));
    }

    [Fact]
    public async Task AQuietCommandIsKeptAliveAndGetsOurSignals()
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, "lost-after=2");
        using var workspace = new Workspace(server);
        const string script =
            "trap 'echo usr1' USR1; trap 'echo cleaning; exit 9' TERM; echo ready; while :; do sleep 0.1; done";

        using var shell = new ShellRun(workspace, $"exec {Run} -- sh -c \"{script}\"");
        await Eventually.HoldsAsync(
            async () => (await server.GetAsync($"{P}/logs/1/lines?from=3")).Text.Contains("ready"));
        clock.Now += TimeSpan.FromSeconds(1);
        var heardNow = $"heartbeats WHERE heard_at = {clock.Now.ToUnixTimeMilliseconds()}";
        await Eventually.HoldsAsync(async () => await server.CountRowsAsync(heardNow) == 1);
        await ShellRun.RunAsync(workspace, $"kill -USR1 {shell.Id}");
        await Eventually.HoldsAsync(() => shell.Output.Contains("usr1"));
        await ShellRun.RunAsync(workspace, $"kill -TERM {shell.Id}");

        Assert.Equal(new CommandRun(9, "ready\nusr1\ncleaning\n", ""), await shell.FinishAsync());
        Assert.Equal(["usercancel"], await server.ColumnAsync($"{P}/jobs", "result"));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ItEndsAsTheCommandWouldInAShell()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Write("notes.txt", "");
        (string Arguments, int ExitCode, string Output, string Error, string Result)[] cases =
        [
            ("-- notes.txt", 127, "", "logherd: notes.txt: command not found\n", "busted"),
            ("-- ./notes.txt", 126, "", "logherd: ./notes.txt: Permission denied\n", "busted"),
            ("--step early -- sh -c 'kill -KILL $$'", 137, "", "", "busted"),
            ("--upload '*.xml' -- sh -c 'yes | head -n 1'", 0, "y\n", "logherd: *.xml: No file was found.\n", "exception"),
            ("-- yes | head -n 1", 0, "y\n", "", "busted"),

            // The child holds the output open until it is killed, which is after logherd has ended.
            ("-- sh -c 'exec 3<>fifo; cat <&3 & echo $! >pid; echo left' && kill $(cat pid)", 0, "left\n", "", "success"),
        ];
        await ShellRun.RunAsync(workspace, "mkfifo fifo");

        foreach (var (index, (arguments, exitCode, output, error, result)) in cases.Index())
        {
            var run = await ShellRun.RunAsync(workspace, $"{Run} --job unit --guid {index} {arguments}");
            await server.SettleAsync();

            Assert.Equal(new CommandRun(exitCode, output, error), run);
            Assert.Equal([result], await server.ColumnAsync($"{P}/jobs?guid={index}&state=completed", "result"));
        }
    }

    [Theory]
    [InlineData("'b.xml' is no option", "--upload", "a.xml", "b.xml", "--", "make")]
    [InlineData("no option --stpe", "--stpe", "x", "--", "make")]
    [InlineData("needs --revision", "--", "make")]
    [InlineData("needs a --guid", "--revision", "abc", "--job", "unit", "--step", "x", "--", "make")]
    [InlineData("--last needs --step", "--revision", "abc", "--last", "--", "make")]
    [InlineData("field of every job", "--property", "result", "--", "make")]
    [InlineData("need --metric", "--unit", "ms", "--", "make")]
    public async Task AMistakeIsNamedBeforeAnythingRuns(string cause, params string[] arguments)
    {
        using var workspace = new Workspace();

        var run = await workspace.RunAsync(["run", "--project", "app", .. arguments]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
        Assert.Empty(Directory.GetFileSystemEntries(workspace.Folder));
    }

    private static async Task SucceedAsync(Workspace workspace, string arguments)
    {
        var run = await ShellRun.RunAsync(workspace, $"{Run} {arguments}");
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
    }
}
