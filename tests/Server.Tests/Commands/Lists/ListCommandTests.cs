using Logherd.Commands.Terminal;

namespace Logherd.Server.Tests;

public sealed class ListCommandTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Fact]
    public async Task APipeGetsTabSeparatedRows()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoJobsAsync);

        var failures = await CommandRun.StartAsync(server, "failures", "--revision", "aaa");

        Assert.Equal(new CommandRun(0, "aaa111\tunit\tlogin.js\tkeeps the name\tFAIL\tgot nothing\n", ""), failures);
    }

    [Fact]
    public async Task WhereTakesAComparison()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoJobsAsync);

        var failing = await CommandRun.StartAsync(server, "jobs", "--where", "failures > 0", "--json");

        Assert.Equal("unit", Assert.Single(failing.JsonLines).Text("name"));
    }

    [Fact]
    public async Task FieldsAndOrderCanBeChosen()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoJobsAsync);

        var names = await CommandRun.StartAsync(server, "jobs", "--order", "-name", "--field", "name,tests");

        Assert.Equal("unit\t3\nlint\t1\n", names.Output);
    }

    [Fact]
    public async Task AnOptionIsAFilter()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoJobsAsync);

        var pushes = await CommandRun.StartAsync(server, "pushes", "--branch", "main", "--json");

        Assert.Equal("aaa111", Assert.Single(pushes.JsonLines).Text("revision"));
    }

    [Fact]
    public async Task AListThatIsCutShortSaysSo()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.LogOf(Enumerable.Range(0, 120).Select(number => $"bad{number}")));

        var cut = await CommandRun.StartAsync(server, "failures", "--json");
        var all = await CommandRun.StartAsync(server, "failures", "--json", "--all");
        var limited = await CommandRun.StartAsync(server, "failures", "--json", "--limit", "101");

        Assert.Equal((100, 120, 101), (cut.JsonLines.Count, all.JsonLines.Count, limited.JsonLines.Count));
        Assert.Contains("--all", cut.Error);
        Assert.Equal("", all.Error + limited.Error);
    }

    [Fact]
    public async Task UsersTextIsNeverMarkupOrAControlCode()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.LogOf("bad[red]x[/]\u001b[2J\t:smile:\u009b"));
        var terminal = new CommandEnvironment { Variables = CommandRun.VariablesFor(server), TerminalWidth = 200 };

        var table = await CommandRun.StartAsync(terminal, "failures");
        var piped = await CommandRun.StartAsync(server, "failures", "--field", "test");
        var json = await CommandRun.StartAsync(server, "failures", "--json");

        Assert.Contains("job name", table.Output);
        Assert.Contains("bad[red]x[/] [2J :smile:", table.Output);
        Assert.Equal("bad[red]x[/] [2J :smile: \n", piped.Output);
        Assert.DoesNotContain(json.Output.TrimEnd(), char.IsControl);
    }

    [Theory]
    [InlineData("culprits")]
    [InlineData("health")]
    public async Task OnlyATerminalGetsShortCommitIds(string command)
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.RawLog, $"revision={Samples.Revision}&job=unit");
        var terminal = new CommandEnvironment { Variables = CommandRun.VariablesFor(server), TerminalWidth = 200 };

        var shown = await CommandRun.StartAsync(terminal, command, Samples.Revision);
        var piped = await CommandRun.StartAsync(server, command, Samples.Revision);

        Assert.Contains(Samples.Revision[..12], shown.Output);
        Assert.DoesNotContain(Samples.Revision, shown.Output);
        Assert.Contains(Samples.Revision, piped.Output);
    }

    [Theory]
    [InlineData(4, "'colour' is not a field", "jobs", "--where", "colour=red")]
    [InlineData(4, "nothing", "jobs", "--project", "nothing")]
    [InlineData(4, "LOGHERD_TOKEN", "token", "list", "--token", "wrong")]
    [InlineData(2, "must be a field", "jobs", "--where", "red")]
    [InlineData(2, "must look like", "jobs", "--url", "localhost:80")]
    [InlineData(2, "must be 1 to 100", "jobs", "--project", "../tokens")]
    public async Task AMistakeGetsOneLineAndItsExitCode(int exitCode, string cause, params string[] arguments)
    {
        var server = await shared.GetAsync(Size.Embedded, MakeAppPrivateAsync);

        var run = await CommandRun.StartAsync(server, arguments);

        Assert.Equal((exitCode, ""), (run.ExitCode, run.Output));
        Assert.Contains(cause, Assert.Single(run.Error.TrimEnd().Split('\n')));
    }

    [Fact]
    public async Task AServerThatIsDownGetsOneLine()
    {
        using var down = new ClosedPort();

        var run = await CommandRun.StartAsync("jobs", "--url", down.Url, "--project", "app", "--retries", "0");

        Assert.Equal(3, run.ExitCode);
        Assert.StartsWith($"logherd: Cannot reach {down.Url}", Assert.Single(run.Error.TrimEnd().Split('\n')));
    }

    private static async Task SendTwoJobsAsync(TestServer server)
    {
        await server.ReportAsync(Samples.RawLog, "revision=aaa111&job=unit&branch=main");
        await server.ReportAsync(Samples.LogOf("fine"), "revision=bbb222&job=lint");
    }

    private static async Task MakeAppPrivateAsync(TestServer server)
    {
        await server.MakePrivateAsync("app");
    }
}
