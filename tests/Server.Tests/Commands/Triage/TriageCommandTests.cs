namespace Logherd.Server.Tests;

public class TriageCommandTests
{
    [Fact]
    public async Task AKnownIssueIsImportedGivenARuleAndRemoved()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.LogOf("bad_cart.js"));
        var file = Path.GetTempFileName();
        await File.WriteAllTextAsync(file, """{"bugs": [{"id": 7, "summary": "Café closed"}]}""", Encoding.Unicode);

        Assert.Equal("1 added, 0 changed, 0 unchanged\n", await RunAsync(server, "issues", "import", file));
        File.Delete(file);
        Assert.Equal(
            "Known issue 1: Café closed\n",
            await RunAsync(server, "issues", "add", "7", "--message-regex", "cart.* broke"));
        Assert.Contains("bad_cart.js", await RunAsync(server, "issues", "failures", "1"));
        await RunAsync(server, "issues", "remove", "1");
        Assert.Equal("", await RunAsync(server, "issues", "list"));
    }

    [Fact]
    public async Task AQuarantineIsAddedAndLifted()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.LogOf("bad_cart.js"));

        await RunAsync(
            server,
            "quarantine",
            "add",
            "bad_cart.js",
            "--owner",
            "shop",
            "--reason",
            "Races",
            "--until",
            "2999-01-01");
        Assert.Contains("shop", await RunAsync(server, "quarantine", "list", "--active", "true"));
        await RunAsync(server, "quarantine", "lift", "1");
        Assert.Equal("", await RunAsync(server, "quarantine", "list", "--active", "true"));
    }

    private static async Task<string> RunAsync(TestServer server, params string[] arguments)
    {
        var run = await CommandRun.StartAsync(server, arguments);
        Assert.True(run.ExitCode == 0, run.Error);
        return run.Output.ReplaceLineEndings("\n");
    }
}
