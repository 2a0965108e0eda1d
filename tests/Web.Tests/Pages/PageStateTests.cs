using static Logherd.Server.Tests.TestClient;
using static Logherd.Web.Tests.SmallHistory;
using static Logherd.Web.Tests.TrendSamples;

namespace Logherd.Web.Tests;

public class PageStateTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task EachPageSaysWhenItIsEmpty(Size size)
    {
        var server = await shared.GetAsync(size, SendOnePushAsync);

        await ExpectAsync(server, 200, ("tests", "No tests yet"), ("tests?view=slowest", "No durations yet"));
        await ExpectAsync(server, 200, ("tests?view=slower", "No test is getting slower"), ("flaky", "No flaky tests"));
        await ExpectAsync(
            server,
            200,
            ("clusters", "Nothing has failed"),
            ("issues", "No known issues"),
            ("metrics", "No metrics yet"));
        await ExpectAsync(
            server, 200, ("search?q=card", "No failure or error line"), ("search?q=%3F", "must have a letter"));
    }

    [Theory]
    [BothSizes]
    public async Task EachPageSaysWhatItCannotFind(Size size)
    {
        var server = await shared.GetAsync(size, SendOnePushAsync);

        await ExpectAsync(
            server,
            404,
            ("logs/1", "has no log 1"),
            ("test?name=a", "has no test named"),
            ("issues/1", "no known issue"));
        await ExpectAsync(server, 404, ("clusters/a", "this signature"), ("metrics?series=1", "has no series"));
    }

    [Theory]
    [BothSizes]
    public async Task EachPageSaysWhatWasAskedWrongly(Size size)
    {
        var server = await shared.GetAsync(size, SendOnePushAsync);

        await ExpectAsync(server, 400, ("test", "which test"), ("flaky?pushes=0", "from 1 to 2000"));
    }

    [Theory]
    [BothSizes]
    public async Task EachPageShowsWhatThereIs(Size size)
    {
        var server = await shared.GetAsync(size, SendSomeOfEverythingAsync);
        var cause = Assert.Single(await server.ColumnAsync($"{P}/clusters?tests=0", "signature"));

        await ExpectAsync(
            server, 200, ($"clusters/{cause}", "The cause in 1 log"), ("issues/1", "1 matching error line"));
        await ExpectAsync(
            server,
            200,
            ("clusters?q=card&order=-last_seen_at", "the card was refused"),
            ("metrics?q=size", "1 series"));
        await ExpectAsync(
            server, 200, ("logs/2", "data-cause=\"2\""), ("test?name=shard+2&pushes=2000", "The duration of each run"));
    }

    [Theory]
    [BothSizes]
    public async Task SeriesAreInNaturalOrder(Size size)
    {
        var server = await shared.GetAsync(size, SendSomeOfEverythingAsync);
        using var visitor = new Visitor(server);

        Assert.Equal(["bundle 2", "bundle 10"], await visitor.TextsAsync($"{Pushes}/metrics?q=bundle", "#series td a"));
    }

    [Theory]
    [BothSizes]
    public async Task APrivateProjectsLogIsHiddenFromStrangers(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendSomeOfEverythingAsync(server);

        await server.MakePrivateAsync("app");

        Assert.Equal(404, (await server.GetAsync($"{Pushes}/logs/2", NoToken)).Status);
    }

    private static async Task ExpectAsync(TestServer server, int status, params (string Path, string Text)[] pages)
    {
        foreach (var (path, text) in pages)
        {
            Assert.Contains(text, (await server.GetAsync($"{Pushes}/{path}")).Expect(status).Text);
        }
    }

    private static async Task SendOnePushAsync(TestServer server)
    {
        await server.PushAsync(1, "Add the cart");
    }

    private static async Task SendSomeOfEverythingAsync(TestServer server)
    {
        await server.PushAsync(1, "Add the cart");
        await SendHistoryAsync(server);
        await server.ReportAsync("cart.c:7:3: error: unknown type\n", $"revision={Revision(3)}&job=build");
        await SendMetricsAsync(server);
        var issue = new { bug = 7, summary = "No type", message = "unknown type" };
        (await server.PostAsync($"{P}/known_issues", issue)).Expect(201);
        var sizes = new[] { new { suite = "bundle 10", value = 1 }, new { suite = "bundle 2", value = 1 } };
        (await server.PostAsync($"{P}/metrics", new[] { new { revision = Revision(3), values = sizes } })).Expect(200);
    }
}
