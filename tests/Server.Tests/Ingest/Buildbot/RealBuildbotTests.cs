using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

[Trait("Speed", "Slow")]
public class RealBuildbotTests
{
    [Fact]
    public async Task APassingAndAFailingBuildArriveWithTheirStepsLogsAndChangesAndCanBeImported()
    {
        using var buildbot = new RealBuildbot();
        await using var server = await TestServer.StartAsync(Size.Embedded, $"fetch-allow={buildbot.HostAndPort}");
        await buildbot.StartAsync(server);

        await BuildAsync("aaaaaaaaaaaa", "pass", jobs: 2);
        await BuildAsync("bbbbbbbbbbbb", "fail", jobs: 4);
        var backfill = await CommandRun.StartAsync(server, "import", "buildbot", buildbot.Url, "--project=imported");
        var catchUp = await CommandRun.StartAsync(server, "import", "buildbot", buildbot.Url);
        var since = await CommandRun.StartAsync(server, "import", "buildbot", buildbot.Url, "--since=2999-01-01");
        await server.SettleAsync();

        Assert.Equal("Imported 2 builds into imported; it had 0 already.\n", backfill.Output);
        Assert.Equal("Imported 0 builds into app; it had 2 already.\n", catchUp.Output);
        Assert.Equal((0, "Imported 0 builds into app; it had 0 already.\n"), (since.ExitCode, since.Output));
        await AssertBuildsAsync(server, P);
        await AssertBuildsAsync(server, "/api/v1/projects/pushed");
        await AssertBuildsAsync(server, "/api/v1/projects/imported");

        async Task BuildAsync(string revision, string outcome, int jobs)
        {
            await buildbot.CommitAsync(revision, outcome);
            await Eventually.HoldsAsync(
                async () => await server.CountRowsAsync("jobs WHERE state = 'completed'") == jobs);
        }
    }

    private static async Task AssertBuildsAsync(TestServer server, string project)
    {
        var jobs = await server.ListAsync($"{project}/jobs?order=revision");
        Assert.Equal(
            [("linux", "worker-1", "main", "success", 1, 0), ("linux", "worker-1", "main", "busted", 0, 1)],
            jobs.Select(job => (
                job.Text("name"), job.Text("machine"), job.Text("branch"), job.Text("result"),
                job.Number("passed"), job.Number("failed"))));
        Assert.Equal(["Make it fail"], await server.ColumnAsync($"{project}/pushes/bbbbbbbbbbbb/commits", "message"));
        Assert.Equal(
            ["success", "success", "success"],
            await server.ColumnAsync($"{project}/jobs/{jobs[0].Text("guid")}/steps", "result"));

        var failed = $"{project}/jobs/{jobs[1].Text("guid")}";
        var steps = await server.ListAsync($"{failed}/steps");
        Assert.Equal(
            [("worker_preparation", "success"), ("compile", "success"), ("test", "busted")],
            steps.Select(step => (step.Text("name"), step.Text("result"))));
        var lines = await server.ColumnAsync($"{project}/logs/{steps[2].Text("log_id")}/lines?count=5000", "text");
        Assert.Equal(
            Enumerable.Range(1, 2500).Select(number => $"{number}"), lines.Where(line => int.TryParse(line, out _)));
        Assert.Contains("café ✓", lines);
        Assert.Contains("[stderr] kettle.c:4:9: error: no lid", lines);
        Assert.Contains("[header] program finished with exit code 1", lines);
        Assert.Contains("[header]  environment: left out", lines);
        Assert.DoesNotContain(RealBuildbot.Secret, string.Concat(lines));
        Assert.Contains("compiled", lines);
        Assert.DoesNotContain("in-the-masters-environment", string.Concat(lines));
        Assert.DoesNotContain("LOGHERD_TOKEN", string.Concat(lines));
        Assert.Equal(
            ["kettle.c:4:9: error: no lid"], await server.ColumnAsync($"{failed}/errors?cause_rank=1", "text"));
    }
}
