using Logherd.Features.Metrics;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class MetricsCommandTests(SharedServers shared) : IClassFixture<SharedServers>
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

    private static async Task<string> RunAsync(TestServer server, params string[] arguments)
    {
        var run = await CommandRun.StartAsync(server, arguments);
        Assert.True(run.ExitCode == 0, run.Error);
        return run.Output.ReplaceLineEndings("\n");
    }
}
