using System.Net.ServerSentEvents;

namespace Logherd.Server.Tests;

public class EventStreamTests
{
    [Theory]
    [BothSizes]
    public async Task ASubscriberGetsEachNewEventInPulsesEnvelope(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.ReportAsync(Samples.LogOf("earlier"), project: "before");
        await using var live = await SubscribeAsync(server, "");

        await server.ReportAsync(Samples.RawLog);

        var events = await TakeAsync(live, 5);
        Assert.Equal(
            [
                "push.added.app", "job.changed.app.completed", "job.changed.app.completed", "log.parsed.app",
                "tests.failed.app",
            ],
            events.Select(KeyOf));
        var failed = JsonElement.Parse(events[4].Data).GetProperty("payload");
        Assert.Equal((1, "login.js"), (failed.Number("total"), failed.GetProperty("failures")[0].Text("test")));
    }

    [Theory]
    [BothSizes]
    public async Task ASubscriberResumesAfterItsLastEvent(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await using var live = await SubscribeAsync(server, "");

        await server.ReportAsync(Samples.RawLog);

        var events = await TakeAsync(live, 5);

        await using var resumed = await SubscribeAsync(server, "", events[2].EventId);
        Assert.Equal(events[3..].Select(item => item.Data), (await TakeAsync(resumed, 2)).Select(item => item.Data));
    }

    [Theory]
    [BothSizes]
    public async Task ASubscriberFromZeroGetsTheKeptEventsOfItsTopics(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.ReportAsync(Samples.LogOf("earlier"), project: "before");
        await server.ReportAsync(Samples.RawLog);

        await using var fromTheStart = await SubscribeAsync(server, "topic=log.*.*&topic=tests.%23", "0");

        Assert.Equal(
            ["log.parsed.before", "log.parsed.app", "tests.failed.app"],
            (await TakeAsync(fromTheStart, 3)).Select(KeyOf));
    }

    [Fact]
    public async Task APrivateProjectsEventsReachOnlyItsTokensAndOnlyUntilTheyAreRevoked()
    {
        await using var server = await TestServer.StartAsync();
        await server.MakePrivateAsync("secret");
        (await server.PostAsync(
            "/api/v1/tokens",
            new { name = "r", project = "secret", role = "read", id = "r", secret = "reader" })).Expect(201);
        await using var stranger = await SubscribeAsync(server, "topic=push.%23");
        await using var member = await SubscribeAsync(server, "topic=push.%23", token: "reader");

        await server.EventAsync(Samples.Build(("tree", "secret")));
        Assert.Equal(["push.added.secret"], (await TakeAsync(member, 1)).Select(KeyOf));
        (await server.SendAsync(HttpMethod.Delete, "/api/v1/tokens/r")).Expect(204);
        await server.EventAsync(Samples.Build(("tree", "secret"), ("revision", "second")));
        await server.EventAsync(Samples.Build(("tree", "open.source")));

        Assert.Equal(["push.added.open_source"], (await TakeAsync(stranger, 1)).Select(KeyOf));
        Assert.Equal(["push.added.open_source"], (await TakeAsync(member, 1)).Select(KeyOf));
    }

    [Fact]
    public async Task OldEventsAreKeptUntilTheBrokerHasThem()
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, "roles=api");
        await server.EventAsync(Samples.Build());
        clock.Now += TimeSpan.FromDays(8);
        await server.EventAsync(Samples.Build(("job_number", 8)));
        var logger = Microsoft.Extensions.Logging.Abstractions.NullLogger<Logherd.Features.Events.EventPruner>.Instance;

        using var withBroker = new Logherd.Features.Events.EventPruner(server.Database, isBrokerUsed: true, logger);
        await withBroker.PruneAsync(default);
        Assert.Equal(3, await server.CountRowsAsync("events"));
    }

    [Fact]
    public async Task OldEventsArePrunedDownToTheNewest()
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, "roles=api");
        await server.EventAsync(Samples.Build());
        clock.Now += TimeSpan.FromDays(8);
        await server.EventAsync(Samples.Build(("job_number", 8)));
        var logger = Microsoft.Extensions.Logging.Abstractions.NullLogger<Logherd.Features.Events.EventPruner>.Instance;

        using var withoutBroker = new Logherd.Features.Events.EventPruner(server.Database, isBrokerUsed: false, logger);
        await withoutBroker.PruneAsync(default);
        Assert.Equal(1, await server.CountRowsAsync("events"));

        clock.Now += TimeSpan.FromDays(8);
        await withoutBroker.PruneAsync(default);
        Assert.Equal(1, await server.CountRowsAsync("events"));
    }

    [Theory]
    [BothSizes]
    public async Task ASubscriberWhoResumesFromAnEventThatIsNotKeptIsTold(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.ReportAsync(Samples.RawLog);
        await server.Database.WriteAsync(session => session.ExecuteAsync("DELETE FROM events WHERE id <= 3"), default);

        Assert.Equal(["3 events.missed", "5 tests.failed.app"], await ResumeAsync("2", 2));
        Assert.Equal(["5 tests.failed.app"], await ResumeAsync("3", 1));
        Assert.Equal(["5 tests.failed.app"], await ResumeAsync("0", 1));
        Assert.Equal(["5 events.missed"], await ResumeAsync("900", 1));
        var ofProject = Clients.Of(server.Url).SubscribeAsync(
            "tests.#", new Logherd.Client.SubscribeOptions { AfterId = 1 });
        Assert.Equal(1, (await ofProject.FirstAsync()).Payload.Number("after"));

        async Task<IEnumerable<string>> ResumeAsync(string id, int count)
        {
            await using var stream = await SubscribeAsync(server, "topic=tests.%23", id);
            return (await TakeAsync(stream, count)).Select(item => $"{item.EventId} {KeyOf(item)}");
        }
    }

    private static string? KeyOf(SseItem<string> item) =>
        JsonElement.Parse(item.Data).GetProperty("_meta").Text("routing_key");

    private static async Task<IAsyncEnumerator<SseItem<string>>> SubscribeAsync(
        TestServer server,
        string query,
        string? lastEventId = null,
        string? token = null)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, $"/api/v1/events?{query}");
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        request.Headers.TryAddWithoutValidation("Last-Event-ID", lastEventId);
        var response = await server.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        Assert.Equal("text/event-stream", response.Content.Headers.ContentType?.MediaType);
        return SseParser.Create(await response.Content.ReadAsStreamAsync()).EnumerateAsync().GetAsyncEnumerator();
    }

    private static async Task<List<SseItem<string>>> TakeAsync(IAsyncEnumerator<SseItem<string>> stream, int count)
    {
        var items = new List<SseItem<string>>();
        while (items.Count < count && await stream.MoveNextAsync().AsTask().WaitAsync(Eventually.Limit))
        {
            items.Add(stream.Current);
        }

        return items;
    }
}
