using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class BrokerTests
{
    [Fact]
    public async Task ABadMessageIsKeptAndDoesNotHoldUpTheQueue()
    {
        await using var broker = await TestBroker.ConnectAsync();
        await using var server = await StartAsync(broker, "amqp-prefetch=1", "amqp-topic=unittest.#,talos.*");

        await broker.PublishAsync([0xFF, 0, 1], "unittest.garbage");
        await broker.PublishEventAsync(Samples.Build(("job_number", 1)), "build.app");
        await broker.PublishEventAsync(Samples.Build(("job_number", 2)), "talos.app");

        await WaitForJobsAsync(server, 1);
        var letter = Assert.Single(await server.ListAsync("/api/v1/dead_letters"));
        Assert.Equal(
            ("amqp", "unittest.garbage", 3),
            (letter.Text("source"), letter.Text("routing_key"), letter.Number("size")));
        Assert.Equal(
            2,
            Assert.Single(await server.ListAsync($"{P}/jobs")).GetProperty("properties").Number("job_number"));
    }

    [Theory]
    [InlineData("amqp-quorum=false")]
    [InlineData("amqp-quorum=true")]
    public async Task ADurableQueueCollectsEventsWhileTheServerIsDown(string queueType)
    {
        await using var broker = await TestBroker.ConnectAsync();
        await using var storage = await TestStorage.CreateAsync(Size.Embedded);
        await using (var first = await TestServer.StartAsync(storage, [.. broker.Settings, queueType]))
        {
            await TestBroker.WaitForAsync(first);
        }

        await broker.PublishEventAsync(Samples.Build());
        await Eventually.HoldsAsync(async () => await broker.Channel.MessageCountAsync(broker.Queue) == 1);

        await using var second = await TestServer.StartAsync(storage, [.. broker.Settings, queueType]);
        await WaitForJobsAsync(second, 1);
    }

    [Theory]
    [BothSizes]
    public async Task ABacklogWithRepeatsAndBadMessagesIsStoredOnceAndAllAcknowledged(Size size)
    {
        await using var broker = await TestBroker.ConnectAsync();
        await using var storage = await TestStorage.CreateAsync(size);
        await using (var first = await TestServer.StartAsync(storage, broker.Settings))
        {
            await TestBroker.WaitForAsync(first);
        }

        foreach (var number in Enumerable.Range(0, 40))
        {
            var build = Samples.Build(("job_number", number), ("tree", number % 2 == 0 ? "app" : "lib"));
            await broker.PublishEventAsync(build);
            await (number % 10 == 0 ? broker.PublishAsync([(byte)number]) : broker.PublishEventAsync(build));
        }

        await using (var second = await TestServer.StartAsync(storage, broker.Settings))
        {
            await Eventually.HoldsAsync(async () => await second.TotalAsync("/api/v1/dead_letters") == 4);
            await WaitForJobsAsync(second, 40);
            Assert.Equal(20, await second.TotalAsync("/api/v1/projects/lib/jobs"));

            // Once this is stored, only its own batch can be unacknowledged, and that may have the last repeat too.
            await broker.PublishEventAsync(Samples.Build(("job_number", 40)));
            await WaitForJobsAsync(second, 41);
        }

        await Eventually.HoldsAsync(async () => await broker.Channel.ConsumerCountAsync(broker.Queue) == 0);
        Assert.InRange(await broker.Channel.MessageCountAsync(broker.Queue), 0u, 2u);
    }

    [Fact]
    public async Task AQueueThatIsNotDurableGoesWithItsConsumer()
    {
        await using var broker = await TestBroker.ConnectAsync();
        await using (var server = await StartAsync(broker, "amqp-durable=false"))
        {
            Assert.Equal(1u, await broker.Channel.ConsumerCountAsync(broker.Queue));
        }

        await Assert.ThrowsAsync<OperationInterruptedException>(() =>
            Eventually.HoldsAsync(async () => await broker.Channel.QueueDeclarePassiveAsync(broker.Queue) is null));
    }

    [Fact]
    public async Task ABrokerThatIsDownAtStartOrGoesAwayLosesNothingInEitherDirection()
    {
        await using var broker = await TestBroker.ConnectAsync();
        var pushes = await broker.ListenAsync("push.added.*");
        using var link = new CuttableLink(TestServices.Amqp);
        link.Cut();
        await using var server = await TestServer.StartAsync(Size.Embedded, [.. broker.Settings, $"amqp={link.Url}"]);

        await server.EventAsync(Samples.Build(("revision", "while-down")));
        Assert.Equal("unavailable", (await server.GetAsync("/readyz")).Expect(503).Json.Text("broker"));
        link.Mend();
        await TestBroker.WaitForAsync(server);
        Assert.Equal("while-down", RevisionIn(await broker.TakeAsync(pushes)));

        link.Cut();
        await broker.PublishEventAsync(Samples.Build(("revision", "while-away")));
        link.Mend();
        await WaitForJobsAsync(server, 2);

        // The first event may come again, since the cut can have swallowed its confirm.
        await Eventually.HoldsAsync(async () => RevisionIn(await broker.TakeAsync(pushes)) == "while-away");
    }

    [Fact]
    public async Task AMessageIsNotAcknowledgedUntilTheDatabaseHasIt()
    {
        await using var broker = await TestBroker.ConnectAsync();
        await using var storage = await TestStorage.CreateAsync(Size.Scaled);
        using var link = new CuttableLink(TestServices.DatabaseUrl(storage.Name));
        await using (var cutOff = await TestServer.StartAsync(storage, [.. broker.Settings, $"database={link.Url}"]))
        {
            await TestBroker.WaitForAsync(cutOff);
            link.Cut();
            await broker.PublishEventAsync(Samples.Build());
            await Eventually.HoldsAsync(async () => await broker.Channel.MessageCountAsync(broker.Queue) == 0);
            Assert.Contains(
                "Retry-After",
                (await cutOff.GetAsync($"{P}/jobs")).ExpectProblem(503, "database").Headers.Keys);
        }

        await using var server = await TestServer.StartAsync(storage, broker.Settings);

        await WaitForJobsAsync(server, 1);
        Assert.Equal(0, await server.StatusAsync("dead_letters"));
    }

    [Fact]
    public async Task OurEventsLeaveAsPulseClientsExpectAndPrivateOnesStay()
    {
        await using var broker = await TestBroker.ConnectAsync();
        var queue = await broker.ListenAsync("tests.failed.#");
        await using var server = await StartAsync(broker);
        await server.MakePrivateAsync("secret");

        await server.ReportAsync(Samples.RawLog, project: "secret");
        await server.ReportAsync(Samples.RawLog);

        var message = await broker.TakeAsync(queue);
        Assert.Equal(
            ("tests.failed.app", "application/json"),
            (message.RoutingKey, message.BasicProperties.ContentType));
        Assert.True(message.BasicProperties.Persistent);
        var meta = JsonElement.Parse(message.Body.Span).GetProperty("_meta");
        Assert.Equal(
            (broker.EventExchange, "tests.failed.app", "json"),
            (meta.Text("exchange"), meta.Text("routing_key"), meta.Text("serializer")));
    }

    [Fact]
    public async Task TlsWorksOnlyWithATrustedCertificate()
    {
        await using var broker = await TestBroker.ConnectAsync();
        var untrusting = new Logherd.Consumers.Amqp.AmqpOptions(new Uri(TestServices.Amqps));

        var refusal = await Assert.ThrowsAsync<BrokerUnreachableException>(
            () => Logherd.Consumers.Amqp.BrokerConnection.OpenAsync(untrusting, "test", default));

        Assert.Contains("certificate", refusal.GetBaseException().Message);
        await using var server = await StartAsync(
            broker,
            $"amqp={TestServices.Amqps}",
            $"amqp-ca-file={TestServices.AmqpAuthority}");
        await broker.PublishEventAsync(Samples.Build());
        await WaitForJobsAsync(server, 1);
    }

    private static string? RevisionIn(BasicGetResult message) =>
        JsonElement.Parse(message.Body.Span).GetProperty("payload").Text("revision");

    private static Task WaitForJobsAsync(TestServer server, int count) =>
        Eventually.HoldsAsync(async () => await server.CountRowsAsync("jobs") == count);

    private static async Task<TestServer> StartAsync(TestBroker broker, params string[] settings)
    {
        var server = await TestServer.StartAsync(Size.Embedded, [.. broker.Settings, .. settings]);
        await TestBroker.WaitForAsync(server);
        return server;
    }
}
