using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class PullRequestTests
{
    [Theory]
    [BothSizes]
    public async Task APushKeepsItsPullRequestFromEveryWayIn(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        using var workspace = new Workspace(server);
        workspace.Set("JENKINS_HOME=/jenkins", "GIT_COMMIT=uploaded", "JOB_NAME=unit", "CHANGE_ID=3");
        workspace.Write("unit_raw.log", Samples.RawLog);

        await server.ReportAsync(Samples.RawLog, "revision=reported&job=lint");
        await server.ReportAsync(Samples.RawLog, "revision=reported&job=unit&pull_request=1");
        (await server.PostAsync($"{P}/pushes", """[{"revision": "reported"}, {"revision": "sent", "pull_request": 2}]"""))
            .Expect(200);
        Assert.Equal(0, (await workspace.RunAsync("upload", "unit_raw.log")).ExitCode);

        Assert.Equal(["1", "2", "3"], await server.ColumnAsync($"{P}/pushes?order=revision", "pull_request"));
    }

    [Theory]
    [BothSizes]
    public async Task APullRequestMustBeAPositiveNumber(Size size)
    {
        await using var server = await TestServer.StartAsync(size);

        (await server.PostAsync($"{P}/reports?revision=a&job=b&pull_request=none", "x"))
            .ExpectProblem(400, "pull_request");
        (await server.PostAsync($"{P}/pushes", """[{"revision": "a", "pull_request": 0}]"""))
            .ExpectProblem(400, "pull_request");
    }
}
