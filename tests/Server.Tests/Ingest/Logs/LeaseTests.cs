using Logherd.Formats;
using Logherd.Ingest.Logs;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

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
        clock.Now += queue.LeaseTime * 0.9;
        Assert.True(await queue.RenewAsync(first, default));
        clock.Now += queue.LeaseTime * 0.9;
        Assert.Null(await queue.TakeAsync(default));
        clock.Now += queue.LeaseTime;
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

    [Theory]
    [BothSizes]
    public async Task ProjectsTakeTurnsAndOneWithSlowLogsDoesNotGetEveryWorker(Size size)
    {
        await using var server = await TestServer.StartAsync(size, new TestClock(), "roles=api");
        var queue = server.Service<LogQueue>();
        foreach (var (project, count) in new[] { ("busy", 50), ("quiet", 4), ("rare", 1) })
        {
            var files = Enumerable.Range(0, count).ToDictionary(number => $"{number}.log", number => $"{server.Url}/{number}");
            var payload = Samples.Build(("tree", project), ("blobber_files", files));
            (await server.PostAsync("/api/v1/events", new { payload })).Expect(202);
        }

        Assert.Equal(["busy", "quiet", "rare", "busy", "quiet"], await WorkAsync(5));
        Assert.Equal("busy", (await queue.TakeAsync(default))!.Project);
        Assert.Equal(["quiet", "quiet", "busy"], await WorkAsync(3));

        async Task<List<string>> WorkAsync(int count)
        {
            var projects = new List<string>();
            while (projects.Count < count && await queue.TakeAsync(default) is { } log)
            {
                await server.Service<LogOutcomes>().FailAsync(log, "Done.", default);
                projects.Add(log.Project);
            }

            return projects;
        }
    }

    [Theory]
    [BothSizes]
    public async Task LeasesThatRunOutAreOneFailedAttemptHoweverManyAndUseUpNoAttempt(Size size)
    {
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(size, clock, "roles=api");
        (await server.PostAsync($"{P}/reports?revision=abc&job=unit", Samples.RawLog)).Expect(202);
        var queue = server.Service<LogQueue>();

        var taken = new List<LeasedLog> { await TakeAsync(), await TakeAsync(), await TakeAsync() };
        await queue.PresumeFailureAsync(taken[^1], default);
        taken.Add(await TakeAsync());
        await queue.PresumeFailureAsync(taken[^1], default);
        await queue.PostponeAsync(taken[^1], TimeSpan.Zero, "An outage", countsAsAttempt: false, default);
        taken.Add(await TakeAsync());

        Assert.Equal([0, 1, 1, 2, 2], taken.Select(log => log.FailedAttempts));
        Assert.All(taken, log => Assert.Equal(1, log.Attempts));

        async Task<LeasedLog> TakeAsync()
        {
            clock.Now += queue.LeaseTime;
            return (await queue.TakeAsync(default))!;
        }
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
