using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class TranslatorTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Events = "/api/v1/events";

    [Theory]
    [BothSizes]
    public async Task AFinishedEventWithoutItsLogMakesNoJob(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var raw = RawBuilds.Of("app-riscv64", "slavename=worker-1");
        var finished = raw.DeepClone();
        finished["_meta"]!["routing_key"] = "build.app-riscv64.7.finished";

        Assert.Null((await server.PostAsync(Events, finished)).Expect(202).Json.Text("job_guid"));
    }

    [Theory]
    [BothSizes]
    public async Task ARawBuildNeedsATokenOfItsBranch(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var raw = RawBuilds.Of("app-riscv64", "slavename=worker-1");

        (await server.PostAsync(Events, raw, await server.CreateTokenAsync("other", "write"))).ExpectProblem(403);
    }

    [Theory]
    [BothSizes]
    public async Task ARawBuildIsOneJobAndIsPublishedOnceHoweverOftenItComes(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var raw = RawBuilds.Of("app-riscv64", "slavename=worker-1");

        var guid = (await server.PostAsync(Events, raw)).Expect(202).Json.Text("job_guid");
        (await server.PostAsync(Events, raw)).Expect(202);
        var heard = await CommandRun.StartAsync(server, "subscribe", "build.#", "--after=0", "--count=1", "--json");
        var published = heard.JsonLines[0];
        Assert.Equal(guid, (await server.PostAsync(Events, published)).Expect(202).Json.Text("job_guid"));

        Assert.Equal("exchange/build/normalized", published.GetProperty("_meta").Text("exchange"));
        Assert.Equal(1, await server.CountRowsAsync("events WHERE routing_key = 'build.app.riscv64.opt.app-riscv64'"));
        Assert.Single(await server.ListAsync($"{P}/jobs"));
    }

    [Theory]
    [BothSizes]
    public async Task ARawBuildGivesItsJobTimesAndSteps(Size size)
    {
        var server = await shared.GetAsync(size, SendRawBuildAsync);
        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));
        var guid = job.Text("guid");

        Assert.Equal(
            ("busted", "riscv64", "2026-01-02T02:04:05Z", "2026-01-02T02:14:05Z"),
            (job.Text("result"), job.Text("platform"), job.Text("started_at"), job.Text("ended_at")));
        Assert.Equal(
            [("clone", "success", "1500"), ("<b>compile", "busted", "598000"), ("upload", "unknown", null)],
            (await server.ListAsync($"{P}/jobs/{guid}/steps"))
                .Select(step => (step.Text("name"), step.Text("result"), step.Text("duration_ms"))));
    }

    [Theory]
    [BothSizes]
    public async Task ARawBuildGivesItsPushCommits(Size size)
    {
        var server = await shared.GetAsync(size, SendRawBuildAsync);

        Assert.Equal(
            ["Boil", "Add a lid"], await server.ColumnAsync($"{P}/pushes/{RawBuilds.Revision}/commits", "message"));
        Assert.Equal(["dev@example.com"], await server.ColumnAsync($"{P}/pushes", "author"));
    }

    [Theory]
    [BothSizes]
    public async Task AStepsNameStaysTextOnItsPage(Size size)
    {
        var server = await shared.GetAsync(size, SendRawBuildAsync);
        var guid = Assert.Single(await server.ColumnAsync($"{P}/jobs", "guid"));

        Assert.Contains("&lt;b&gt;compile", (await server.GetAsync($"/projects/app/jobs/{guid}")).Expect(200).Text);
    }

    [Fact]
    public async Task TranslationsWaitForTheBrokerAndComeBackFromItWithoutAddingJobs()
    {
        await using var broker = await TestBroker.ConnectAsync();
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        var rawExchange = $"exchange/{broker.Label}/";
        string[] settings =
            [
                .. broker.Settings, $"amqp-raw-exchange={rawExchange}",
                $"amqp-normalized-exchange={broker.BuildExchange}",
            ];
        var listener = await broker.ListenAsync("build.#", broker.BuildExchange);
        await using (var withoutConsumer = await TestServer.StartAsync(storage, [.. settings, "roles=api"]))
        {
            (await withoutConsumer.PostAsync(Events, RawBuilds.Of("app-win64"))).Expect(202);
        }

        await using var server = await TestServer.StartAsync(storage, settings);
        await TestBroker.WaitForAsync(server);
        var repack = RawBuilds.Of("app-linux-l10n", """locales={"de": "Success", "fr": "Failed"}""");
        await broker.PublishAsync(
            JsonSerializer.SerializeToUtf8Bytes(repack), "build.app-linux-l10n.7.log_uploaded", rawExchange);

        Assert.Equal("build.app.win64.opt.app-win64", (await broker.TakeAsync(listener)).RoutingKey);
        Assert.Equal("build.app.linux.opt.l10n.de.app-linux-l10n", (await broker.TakeAsync(listener)).RoutingKey);
        var last = JsonElement.Parse((await broker.TakeAsync(listener)).Body.Span).GetProperty("payload");
        Assert.Equal(("fr", 2), (last.Text("locale"), last.Number("status")));

        // The server's queue is in order, so once it has this job it has heard its own messages.
        await broker.PublishEventAsync(Samples.Build(("buildername", "last")));
        await Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/jobs?name=last") == 1);
        Assert.Equal(
            ["last", "app-linux-l10n fr", "app-linux-l10n de", "app-win64"],
            await server.ColumnAsync($"{P}/jobs", "name"));
        Assert.Equal(0, await server.StatusAsync("dead_letters"));
    }

    [Fact]
    public async Task AKombuConsumerGetsOurEventsAndTranslationsAsObjects()
    {
        const string consumer = """
            import json, sys, kombu
            with kombu.Connection(sys.argv[1]) as connection:
                def show(body, message):
                    print(json.dumps({'type': type(body).__name__, 'body': body}), flush=True)
                    message.ack()
                queues = [kombu.Queue(name + '/kombu', kombu.Exchange(name, 'topic'), topic, auto_delete=True)
                          for name, topic in [(sys.argv[2], 'job.changed.#'), (sys.argv[3], 'build.#')]]
                with connection.Consumer(queues, callbacks=[show], accept=['json']):
                    print('listening', flush=True)
                    while True:
                        connection.drain_events()
            """;
        PythonProcess.Require("kombu");
        await using var broker = await TestBroker.ConnectAsync();
        var translations = $"exchange/{broker.Label}/translations";
        await using var server = await TestServer.StartAsync(
            Size.Embedded, [.. broker.Settings, $"amqp-normalized-exchange={translations}"]);
        using var kombu = PythonProcess.Start([], "-c", consumer, TestServices.Amqp, broker.EventExchange, translations);
        await kombu.WaitForAsync(() => kombu.Lines.Contains("listening"));

        (await server.PostAsync(Events, RawBuilds.Of("app-linux", "buildername=Thé ✓"))).Expect(202);

        await kombu.WaitForAsync(() => kombu.Lines.Count(line => line.StartsWith('{')) == 2);
        var received = kombu.Lines.Where(line => line.StartsWith('{')).Select(line => JsonElement.Parse(line)).ToList();
        Assert.All(received, message => Assert.Equal("dict", message.Text("type")));
        var payloads = received.Select(message => message.GetProperty("body"))
            .ToDictionary(body => body.GetProperty("_meta").Text("exchange")!, body => body.GetProperty("payload"));
        Assert.Equal(
            ("Thé ✓", "Thé ✓"),
            (payloads[broker.EventExchange].Text("job_name"), payloads[translations].Text("buildername")));
    }

    private static async Task SendRawBuildAsync(TestServer server)
    {
        var raw = RawBuilds.Of("app-riscv64", "slavename=worker-1");

        (await server.PostAsync(Events, raw)).Expect(202);
    }
}
