using Logherd.Formats;
using Logherd.Ingest;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests.Consumers;

public class LeaseTests
{
    [Theory]
    [BothSizes]
    public async Task ALogIsTakenAgainWhenItsLeaseEndsAndTheFirstWorkerCanNoLongerStore(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock, "roles=api");
        (await server.PostAsync($"{P}/reports?revision=abc&job=unit", Samples.RawLog)).Expect(202);
        var queue = server.Service<LogQueue>();
        var outcomes = server.Service<LogOutcomes>();

        var first = (await queue.TakeAsync(default))!;
        clock.Now += LogQueue.LeaseTime * 0.9;
        Assert.True(await queue.RenewAsync(first, default));
        clock.Now += LogQueue.LeaseTime * 0.9;
        Assert.Null(await queue.TakeAsync(default));
        clock.Now += LogQueue.LeaseTime;
        var second = (await queue.TakeAsync(default))!;

        Assert.False(await queue.RenewAsync(first, default));
        await outcomes.StoreParsedAsync(first, Parse(Samples.LogOf("bad-stale")), default);
        Assert.Equal(1, await server.StatusAsync("pending_logs"));
        await outcomes.StoreParsedAsync(second, Parse(Samples.RawLog), default);
        Assert.Equal(["login.js"], await server.ColumnAsync($"{P}/failures", "test"));
    }

    [Theory]
    [BothSizes]
    public async Task WorkersThatAskTogetherNeverGetTheSameLog(Size size)
    {
        await using var server = await TestServer.StartAsync(size, new TestClock(), "roles=api");
        var files = Enumerable.Range(0, 20).ToDictionary(number => $"{number}.log", number => $"{server.Url}/{number}");
        (await server.PostAsync("/api/v1/events", new { payload = Samples.Build(("blobber_files", files)) }))
            .Expect(202);

        var taken = await Task.WhenAll(
            files.Select(_ => Task.Run(() => server.Service<LogQueue>().TakeAsync(default))));

        Assert.Equal(files.Keys.Order(), taken.Select(log => log?.Name).Order());
    }

    [Fact]
    public async Task AWorkerInAnotherProcessServesAWaitingUploader()
    {
        await using var api = await TestServer.StartAsync(Size.Scaled, "roles=api");
        await using var worker = await TestServer.StartAsync(api.Storage, "roles=worker");

        Assert.Equal(3, (await api.ReportAsync(Samples.RawLog)).Number("tests"));

        (await worker.GetAsync($"{P}/jobs")).Expect(404);
        (await worker.GetAsync("/readyz")).Expect(200);
    }

    private static ParsedLog Parse(string log) =>
        LogParser.Parse(new MemoryStream(Samples.Utf8(log)), new ParseOptions());
}
