namespace Logherd.Server.Tests;

public class HealthTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task FailuresAreJudgedInPushOrderWhateverTheOrderOfArrival(Size size)
    {
        var server = await shared.GetAsync(size, SendThreePushesOutOfOrderAsync);
        var app = new Timeline(server, "app");

        Assert.Equal(
            "added new, disk infra, fresh new, old inherited, retried flaky, woken new", await app.VerdictsAsync(3));
        Assert.Equal("old new", await app.VerdictsAsync(2));
        Assert.Equal("", await app.VerdictsAsync(1));
    }

    [Theory]
    [BothSizes]
    public async Task ANewFailureLinksToThePushThatPassed(Size size)
    {
        var server = await shared.GetAsync(size, SendThreePushesOutOfOrderAsync);
        var app = new Timeline(server, "app");

        var fresh = (await app.HealthAsync(3))
            .GetProperty("failures")
            .EnumerateArray()
            .Single(each => each.Text("test") == "fresh");

        Assert.Equal("It passed on the previous push (p2-rev) and fails here.", fresh.Text("evidence"));
        Assert.Equal(
            "p2-rev", (await server.GetAsync(fresh.GetProperty("links")[0].Text("url")!)).Json.Text("revision"));
    }

    [Theory]
    [BothSizes]
    public async Task AFailureIsInheritedAcrossAPushThatLeftItsTestOutButNotOneThatSkippedIt(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await SendThreePushesOutOfOrderAsync(server);

        await app.RunAsync(4, "old-, added");
        await app.RunAsync(5, "old=cart is empty, fresh=no such user");

        Assert.Equal("fresh inherited, old unknown", await app.VerdictsAsync(5));
    }

    [Theory]
    [BothSizes]
    public async Task AFailureOnAProjectsFirstPushIsUnknown(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var first = new Timeline(server, "first");
        await first.RunAsync(1, "a=cart is empty");

        Assert.Equal("a unknown", await first.VerdictsAsync(1));
    }

    [Theory]
    [BothSizes]
    public async Task AnAbsentPushHasNoHealth(Size size)
    {
        var server = await shared.GetAsync(size, SendThreePushesOutOfOrderAsync);
        var app = new Timeline(server, "app");

        (await server.GetAsync($"{app.Path}/pushes/absent/health")).ExpectProblem(404, "absent");
    }

    [Theory]
    [BothSizes]
    public async Task OnlyAPassOfTheSameTestInTheSameKindOfJobMakesAFlake(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var app = new Timeline(server, "app");
        await app.RunAsync(1, "rerun, matrix, twin, twin, moved, skipped", "job=old");
        await app.RunAsync(1, "matrix", "job=latest");
        await app.RunAsync(2, "rerun=late, matrix=no such module, twin, twin=off by one, skipped=no lid", "job=old");
        await app.RunAsync(2, "rerun, skipped-", "job=old");
        await app.RunAsync(2, "matrix, moved=no way", "job=latest");

        Assert.Equal("matrix new, moved new, rerun flaky, skipped new, twin new", await app.VerdictsAsync(2));
    }

    [Fact]
    public async Task APassInAJobsOtherReportIsARetryOnlyIfThatReportIsAnExtraOne()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        string[][] reportsByPush =
        [
            ["both, once", "both"],
            ["both=no such method, once=late", "both", "once"],
            ["both=no such method, once", "both"],
            ["both=no such method, once", "both", "both"],
        ];
        foreach (var (push, reports) in reportsByPush.Index())
        {
            foreach (var report in reports)
            {
                await app.RunAsync(push, report, $"job=unit&guid=g{push}");
            }
        }

        Assert.Equal(["once 1 5"], await app.RowsAsync("flaky?test=once", "test", "flakes", "runs"));
        Assert.Equal(["both 1"], await app.RowsAsync("flaky?test=both", "test", "passed_on_retry"));
        Assert.Equal("both flaky", await app.VerdictsAsync(3));
        Assert.Equal("both inherited", await app.VerdictsAsync(2));
        Assert.Equal("both new, once flaky", await app.VerdictsAsync(1));
    }

    [Fact]
    public async Task AJobThatSendsOnlyItsErrorsPassedTheTestsThatItDoesNotName()
    {
        await using var server = await TestServer.StartAsync();
        var app = new Timeline(server, "app");
        await app.SendAsync(1, Samples.ErrorSummary.Replace("login.js", "other.js"), "job=unit");
        await app.SendAsync(2, Samples.ErrorSummary, "job=unit");

        Assert.Equal("login.js new", await app.VerdictsAsync(2));
    }

    private static async Task SendThreePushesOutOfOrderAsync(TestServer server)
    {
        var app = new Timeline(server, "app");
        await app.RunAsync(3,
            "old=cart is empty, fresh=no such user, retried~socket shut, disk=No space left on device, added=wrong sum, woken=no lid");
        await app.RunAsync(1, "old, fresh, retried, disk, woken");
        await app.RunAsync(2, "old=cart is empty, fresh, retried, disk, woken-");
    }
}
