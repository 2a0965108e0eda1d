using static Logherd.Server.Tests.RunCommandTests;

namespace Logherd.Server.Tests;

/// <summary>The real <c>logherd run</c>, with a server that does not work.</summary>
public sealed class SpoolTests
{
    private const string P = TestClient.P;

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task RunsWaitThroughEveryKindOfOutageAndAreSentOnce()
    {
        await using var server = await TestServer.StartAsync();
        using var down = new ClosedPort();
        await using var hanging = await StandInHost.StartAsync(
            (context, _) => Task.Delay(Timeout.Infinite, context.RequestAborted));
        using var workspace = new Workspace(server);
        workspace.Set("LOGHERD_SPOOL=spool");
        (string Flags, string Cause)[] outages =
        [
            ($"--patience 80 --url {down.Url} --upload raw.log", "Cannot reach"),
            ($"--patience 1 --url {hanging.Url} --metric answer", "did not answer in time"),
            ("--patience 80 --token wrong --last", "LOGHERD_TOKEN"),
        ];
        workspace.Write("raw.log", Samples.RawLog);

        foreach (var (index, (flags, cause)) in outages.Index())
        {
            var run = await ShellRun.RunAsync(
                workspace, $"logherd run --revision abc --job unit --guid g --step s{index} {flags} -- echo 4{index}");
            workspace.Write("raw.log", "overwritten by a later step");

            Assert.Equal((0, $"4{index}\n"), (run.ExitCode, run.Output));
            Assert.Matches($"^logherd: .*{cause}.* for 'logherd upload'.\n$", run.Error);
        }

        Assert.Equal(3, (await workspace.RunAsync("upload", "--url", down.Url, "--retries", "0")).ExitCode);
        Assert.Contains("Nothing was sent", (await workspace.RunAsync("upload", "--project", "other")).Output);
        await ShellRun.RunAsync(workspace, "cp -R spool copy");
        var sent = Assert.Single((await workspace.RunAsync("upload", "--json")).JsonLines);
        await server.SettleAsync();
        var stored = await DescribeAsync();

        // The copy is what would be left if the sender died just before it could empty the spool.
        Assert.Contains("Sent s2 of the job unit", (await workspace.RunAsync("upload", "--spool", "copy")).Output);
        Assert.Equal(new CommandRun(0, "Nothing was sent from the spool.\n", ""), await workspace.RunAsync("upload"));
        Assert.Equal(stored, await DescribeAsync());
        Assert.Equal(["s0", "s1", "s2"], sent.GetProperty("runs").EnumerateArray().Select(run => run.Text("step")));
        Assert.Equal(["testfailed"], await server.ColumnAsync($"{P}/jobs?tests=3", "result"));
        Assert.Equal(["41"], await server.ColumnAsync($"{P}/metrics?suite=answer", "value"));

        async Task<string> DescribeAsync()
        {
            string[] lists = ["jobs", "logs", "metrics", "jobs/g/files"];
            var replies = await Task.WhenAll(lists.Select(list => server.GetAsync($"{P}/{list}")));
            return string.Concat(replies.Select(reply => reply.Text));
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ALogGoesOnAfterAnOutageAndTheLastStepBringsTheEarlierOnes()
    {
        await using var server = await TestServer.StartAsync();
        using var link = new CuttableLink(server.Url);
        using var workspace = new Workspace(server);
        var run = $"{Run} --job unit --guid g --url {link.Url}";

        using var first = new ShellRun(workspace, $"{run} --step first -- cat");
        await first.Input.WriteLineAsync("before");
        await Eventually.HoldsAsync(async () => (await server.GetAsync($"{P}/logs/1/lines")).Text.Contains("before"));
        link.Cut();
        await first.Input.WriteLineAsync("during");
        await Eventually.HoldsAsync(() => first.Output.Contains("during"));
        Assert.Contains(
            "Nothing was sent", (await workspace.RunAsync("upload", "--spool", ".local/state/logherd/spool")).Output);
        link.Mend();
        await Eventually.HoldsAsync(async () => (await server.GetAsync($"{P}/logs/1/lines")).Text.Contains("during"));
        link.Cut();
        await first.Input.WriteLineAsync("after");
        Assert.Contains("waits in", (await first.FinishAsync()).Error);
        link.Mend();

        Assert.Equal(
            new CommandRun(0, "", ""), await ShellRun.RunAsync(workspace, $"{run} --step second --last -- true"));
        await server.SettleAsync();
        Assert.Equal(
            ["before", "during", "after"], (await server.ColumnAsync($"{P}/logs/1/lines?from=3", "text"))[..^1]);
        Assert.Equal(["success", "success"], await server.ColumnAsync($"{P}/jobs/g/steps", "result"));
        Assert.Equal(["success"], await server.ColumnAsync($"{P}/jobs", "result"));
    }

    [Fact]
    public async Task ARunThatWasKilledIsSentAsFarAsItCame()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);
        workspace.Set("LOGHERD_SPOOL=spool");

        using var shell = new ShellRun(workspace, $"exec {Run} --token wrong -- sh -c 'echo so far; cat'");
        await Eventually.HoldsAsync(() => shell.Output == "so far\n");
        await ShellRun.RunAsync(workspace, $"kill -KILL {shell.Id}");
        await shell.FinishAsync();
        workspace.Write("spool/app/0-0-0/start.json", "{");
        var upload = await workspace.RunAsync("upload");

        Assert.Equal(1, upload.ExitCode);
        Assert.Contains("start.json is damaged", upload.Error);
        Assert.Equal(["exception"], await server.ColumnAsync($"{P}/jobs", "result"));
        Assert.Equal(
            ["so far", "[logherd] logherd run was killed before its command ended."],
            await server.ColumnAsync($"{P}/logs/1/lines?from=3&count=2", "text"));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task OutputManyTimesTheHeapIsSpooled()
    {
        using var down = new ClosedPort();
        using var workspace = new Workspace();
        workspace.Set($"LOGHERD_URL={down.Url}", "LOGHERD_PROJECT=app", "DOTNET_GCHeapHardLimit=2000000");

        var large = await ShellRun.RunAsync(
            workspace, $"{Run} --spool spool --property p -- head -c 200000000 /dev/zero | wc -c");

        var spooled = new DirectoryInfo(workspace.Folder).GetFiles("output", SearchOption.AllDirectories);
        Assert.Equal("200000000", large.Output.Trim());
        Assert.InRange(Assert.Single(spooled).Length, 200_000_000, 201_000_000);
    }

    [Fact]
    public async Task WithoutASpoolTheCommandStillRuns()
    {
        using var down = new ClosedPort();
        using var workspace = new Workspace();
        workspace.Set($"LOGHERD_URL={down.Url}", "LOGHERD_PROJECT=app", "DOTNET_GCHeapHardLimit=2000000");
        workspace.Write("file", "");

        var unrecorded = await ShellRun.RunAsync(workspace, $"{Run} --spool file/spool -- sh -c 'echo ran; exit 5'");

        Assert.Equal((5, "ran\n"), (unrecorded.ExitCode, unrecorded.Output));
        Assert.Contains("not recorded", unrecorded.Error);
    }
}
