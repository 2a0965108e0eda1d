namespace Logherd.Server.Tests;

public class ReadingCommandTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Log = "starting\n\e[31mlicence\e[0m\trefused \e]0;title\a\nwidget is old\ndone\n";

    [Fact]
    public async Task LogPrintsARangeOfLinesWithoutControlCodes()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoLogsAsync);

        Assert.Equal(
            "2\tlicence\trefused \n", await OutputAsync(server, "log", "1", "--from", "2", "--count", "1", "-n"));
        Assert.Equal("widget is old\ndone\n", await OutputAsync(server, "log", "1", "--from", "-2"));
    }

    [Fact]
    public async Task SearchPrintsEachMatch()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoLogsAsync);

        Assert.Equal(
            "bbb\tunit\t2\t6\tlogin.js\tgot nothing\n", await OutputAsync(server, "search", "got nothing", "login"));
    }

    [Fact]
    public async Task SearchFailsWhenNothingMatches()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoLogsAsync);

        Assert.Equal(1, (await CommandRun.StartAsync(server, "search", "nothing got")).ExitCode);
    }

    [Fact]
    public async Task GrepPrintsTheJobLogAndLineOfEachMatch()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoLogsAsync);

        Assert.Equal(
            "build:1:3:widget is old\n",
            await OutputAsync(server, "grep", "-i", "-E", "^WIDGET", "--revision", "aaa"));
    }

    [Fact]
    public async Task GrepSaysHowToGoOn()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoLogsAsync);

        Assert.Contains(
            "2 left. To go on, add --cursor 2-3",
            (await CommandRun.StartAsync(server, "grep", "test_", "--limit", "1")).Error);
    }

    [Fact]
    public async Task AListIsExportedAsCsv()
    {
        var server = await shared.GetAsync(Size.Embedded, SendTwoLogsAsync);

        Assert.Equal(
            "\uFEFFid,job_name\r\n1,build\r\n",
            await OutputAsync(server, "logs", "--csv", "--field", "id,job_name", "--job", "build"));
    }

    private static async Task<string> OutputAsync(TestServer server, params string[] arguments)
    {
        var run = await CommandRun.StartAsync(server, arguments);
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        return run.Output;
    }

    private static async Task SendTwoLogsAsync(TestServer server)
    {
        await server.ReportAsync(Log, "revision=aaa&job=build");
        await server.ReportAsync(Samples.RawLog, "revision=bbb&job=unit");
    }
}
