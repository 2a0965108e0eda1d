using Logherd.Features.Metrics;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class TriageCommandTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Fact]
    public async Task ASeriesIsFoundByItsTag()
    {
        var server = await shared.GetAsync(Size.Embedded, PostAStepAsync);

        Assert.StartsWith("1\tcustom\trate", await RunAsync(server, "metrics", "series", "--tag", "db=pg"));
    }

    [Fact]
    public async Task TheLatestValueComesFirst()
    {
        var server = await shared.GetAsync(Size.Embedded, PostAStepAsync);

        Assert.Contains("\tr23\t\t50.5", await RunAsync(server, "metrics", "values", "1", "--limit", "1"));
    }

    [Fact]
    public async Task StatsSumUpASeries()
    {
        var server = await shared.GetAsync(Size.Embedded, PostAStepAsync);

        Assert.StartsWith(
            "count 24\nmin 50.5\nmax 100.5\nmean 75.5\n", await RunAsync(server, "metrics", "stats", "1"));
    }

    [Fact]
    public async Task AnAlertIsListedAndAcknowledged()
    {
        await using var server = await TestServer.StartAsync();
        await PostAStepAsync(server);

        Assert.StartsWith("1\topen\tworse\t-49.75\trate", await RunAsync(server, "alerts", "list"));
        await RunAsync(server, "alerts", "ack", "1", "--note", "Expected");
        Assert.Equal(["Expected"], await server.ColumnAsync($"{P}/alerts?status=acknowledged", "note"));
    }

    [Fact]
    public async Task AValueGoesToThePushOfTheCheckoutUnlessAnotherIsNamed()
    {
        await using var server = await TestServer.StartAsync();
        using var workspace = new Workspace(server);

        var outside = await workspace.RunAsync("metrics", "post", "size", "1");
        var revision = workspace.Commit("topic", "https://git.invalid/app.git");
        await workspace.RunAsync("metrics", "post", "size", "2");
        await workspace.RunAsync("metrics", "post", "size", "3", "--revision", "other");

        Assert.Equal(2, outside.ExitCode);
        Assert.Equal(["other", revision], await server.ColumnAsync($"{P}/metrics?order=-value", "revision"));
        Assert.Equal([revision], await server.ColumnAsync($"{P}/pushes?branch=topic&pushed_at=2026-01-01", "revision"));
    }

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

    private static async Task PostAStepAsync(TestServer server)
    {
        for (var push = 0; push < 24; push++)
        {
            var value = push < 12 ? "100.5" : "50.5";
            await RunAsync(
                server,
                "metrics",
                "post",
                "rate",
                value,
                "--revision",
                $"r{push}",
                "--higher-is-better",
                "--tag",
                "db=pg");
        }

        await server.Service<AlertDetector>().EvaluateAsync(default);
    }
}
