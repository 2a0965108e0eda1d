using Logherd.Client;
using Microsoft.AspNetCore.Http;

namespace Logherd.Server.Tests;

public sealed class SubscribeTests
{
    [Fact]
    public async Task NoEventIsLostOrRepeatedAcrossOutagesEvenBeforeTheFirst()
    {
        await using var server = await TestServer.StartAsync();
        using var link = new CuttableLink(server.Url);
        using var limit = new CancellationTokenSource(Eventually.Limit);
        using var connected = new SemaphoreSlim(0);
        using var dropped = new SemaphoreSlim(0);
        var direct = Clients.Of(server.Url);
        await SubmitAsync(direct, "before");
        var options = new SubscribeOptions
        {
            OnConnected = () => connected.Release(),
            OnDisconnected = () => dropped.Release(),
        };
        var reading = Clients.Of(link.Url).SubscribeAsync("job.#", options, limit.Token).Take(4).ToListAsync().AsTask();

        foreach (var outage in new[] { "first", "second" })
        {
            await connected.WaitAsync(limit.Token);
            link.Cut();
            await dropped.WaitAsync(limit.Token);
            await SubmitAsync(direct.ForProject("other"), "elsewhere " + outage);
            await SubmitAsync(direct, "during " + outage);
            link.Mend();
            await SubmitAsync(direct, "after " + outage);
        }

        var guids = (await reading).Select(received => received.Payload.Text("job_guid"));
        Assert.Equal(["during first", "after first", "during second", "after second"], guids);
    }

    [Fact]
    public async Task AStreamThatFallsSilentInsideAnEventIsOpenedAgainAfterTheLastWholeOne()
    {
        await using var host = await StandInHost.StartAsync(async (context, _) =>
        {
            context.Response.ContentType = "text/event-stream";
            var isResumed = context.Request.Query["last_event_id"] == "7";
            await context.Response.WriteAsync(
                isResumed ? "id: 8\ndata: {}\n\n" : "id: 7\ndata: {}\n\nid: 8\ndata: {\"pay");
            await Task.Delay(Timeout.Infinite, context.RequestAborted);
        });
        var client = Clients.Of(
            host.Url,
            options => (options.Timeout, options.Project) = (TimeSpan.FromSeconds(1), null));

        var ids = await client.SubscribeAsync("#").Take(2).Select(received => received.Id).ToListAsync();

        Assert.Equal([7, 8], ids);
    }

    [Fact]
    public async Task TheCommandPrintsTheEventsOfSeveralTopics()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Samples.RawLog);

        var plain = await CommandRun.StartAsync(
            server, "subscribe", "push.#", "tests.failed.*", "--after", "0", "--count", "2");
        var json = await CommandRun.StartAsync(server, "subscribe", "--after", "0", "--count", "1", "--json");

        Assert.Equal(
            ["push.added.app", "tests.failed.app"],
            plain.Output.TrimEnd().Split('\n').Select(line => line.Split('\t')[1]));
        Assert.Equal("abc123", Assert.Single(json.JsonLines).GetProperty("payload").Text("revision"));
    }

    private static Task<SubmitResult> SubmitAsync(LogherdClient client, string guid) =>
        client.SubmitAsync(new JobCollection { Clients.Job(guid) });
}
