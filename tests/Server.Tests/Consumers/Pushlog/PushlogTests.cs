using System.Collections.Concurrent;
using System.Globalization;
using Logherd.Consumers.Pushlog;
using Logherd.Contracts;
using Logherd.Ingest.Sources;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class PushlogTests
{
    [Theory]
    [Trait("Speed", "Slow")]
    [BothSizes]
    public async Task SeveralProcessesPollOnceAndGoOnWhereTheLastOneStopped(Size size)
    {
        var repository = new FakeRepository { Latest = 12 };
        await using var host = await StandInHost.StartAsync(repository.AnswerAsync);
        await using var storage = await TestStorage.CreateAsync(size);
        var (clock, allowed) = (new TestClock(), $"fetch-allow={host.HostAndPort}");
        await using (var first = await TestServer.StartAsync(storage, clock, allowed))
        {
            Assert.Equal(
                0, (await CommandRun.StartAsync(first, "sources", "add", "pushlog", $"{host.Url}/shop/")).ExitCode);
            await ReachedAsync(first, 12);
            Assert.Equal(10, await first.TotalAsync($"{P}/pushes"));
        }

        await using var server = await TestServer.StartAsync(storage, clock, allowed);
        var rivals = Enumerable.Range(0, 3).Select(
            _ => ActivatorUtilities.CreateInstance<PushlogPoller>(server.Service<IServiceProvider>()));
        repository.Latest = 45;
        clock.Now += TimeSpan.FromMinutes(1);
        await Task.WhenAll(rivals.Select(rival => Task.Run(() => rival.PollDueAsync(default))));
        await ReachedAsync(server, 45);

        Assert.Equal(["", "12-32", "32-52"], repository.Asked);
        Assert.Equal(43, await server.TotalAsync($"{P}/pushes"));
        var push = (await server.ListAsync($"{P}/pushes?limit=1")).Single();
        Assert.Equal(
            ("first-45-tip", "default", "pusher@example.com", "2026-01-01T00:00:45Z"),
            (push.Text("revision"), push.Text("branch"), push.Text("author"), push.Text("pushed_at")));
        Assert.Equal(
            ["Finish 45", "Start 45"], await server.ColumnAsync($"{P}/pushes/first-45-tip/commits", "message"));

        // Changing the interval keeps the place, and a repository that was reset is read from its start.
        (repository.Latest, repository.Generation) = (2, "second");
        await CommandRun.StartAsync(server, "sources", "add", "pushlog", $"{host.Url}/shop", "--poll-seconds", "5");
        await ReachedAsync(server, 2);
        Assert.Equal(["45-65", "0-20"], repository.Asked.Skip(3));
        Assert.Equal(45, await server.TotalAsync($"{P}/pushes"));
    }

    [Fact]
    public async Task ABadRepositoryOrIntervalIsRefused()
    {
        await using var host = await StandInHost.ServingAsync("{}");
        await using var server = await TestServer.StartAsync();

        (await SetAsync(server, new { repository = "ssh://hg.invalid/shop" })).ExpectProblem(400, "'repository'");
        (await SetAsync(server, new { repository = host.Url, poll_seconds = 0 })).ExpectProblem(400, "'poll_seconds'");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task AHostThatIsNotAllowedOrFailsIsNamedAndNothingIsSkipped()
    {
        var repository = new FakeRepository { Latest = 3 };
        await using var other = await StandInHost.StartAsync(repository.AnswerAsync);
        await using var host = await StandInHost.StartAsync((context, number) => number switch
        {
            1 => Results.Redirect($"{other.Url}/shop/json-pushes").ExecuteAsync(context),
            2 => Results.StatusCode(500).ExecuteAsync(context),
            3 => context.Response.WriteAsync("<html>Down for repairs</html>"),
            _ => repository.AnswerAsync(context, number),
        });
        var clock = new TestClock();
        await using var server = await TestServer.StartAsync(Size.Embedded, clock, $"fetch-allow={host.HostAndPort}");

        (await SetAsync(server, new { repository = $"{other.Url}/shop" })).Expect(200);
        await FailsAsync(server, $"--fetch-allow {other.HostAndPort}");
        (await SetAsync(server, new { repository = $"{host.Url}/shop", last_push_id = 1 })).Expect(200);
        foreach (var cause in new[] { "allow-list", "500", "not valid JSON" })
        {
            await FailsAsync(server, cause);
            clock.Now += TimeSpan.FromMinutes(1);
            await server.Service<PushlogPoller>().PollDueAsync(default);
        }

        await ReachedAsync(server, 3);
        Assert.Equal(["first-3-tip", "first-2-tip"], await server.ColumnAsync($"{P}/pushes", "revision"));
        Assert.Equal([null], await server.ColumnAsync($"{P}/push_sources", "error"));
        Assert.Equal(0, other.Requests);
    }

    [Theory]
    [InlineData("""{"lastpushid": "", "pushes": {}}""", null, 0, false)]
    [InlineData("""{"lastpushid": 90, "pushes": {}}""", 10L, 30, true)]
    [InlineData("""{"lastpushid": 11, "pushes": {}}""", 10L, 10, false)]
    [InlineData("""{"lastpushid": 11, "pushes": {"11": {"date": 1, "changesets": []}}}""", 10L, 11, false)]
    public void APageWithoutPushesMovesOnOnlyPastWhatCannotComeLater(
        string answer, long? position, long next, bool hasMore)
    {
        var page = PushlogPage.Read(JsonInput.Parse(Samples.Utf8(answer)), position);

        Assert.Equal((0, next, hasMore), (page.Pushes.Count, page.Position, page.HasMore));
    }

    [Fact]
    public void ThePushlogOfTheCorpusIsRead()
    {
        var answer = JsonInput.Parse(File.ReadAllBytes(Corpus.PathOf("events/pushlog/hg_pushlog.json")));

        var page = PushlogPage.Read(answer, position: null);

        Assert.Equal((33277, false), (page.Position, page.HasMore));
        Assert.Equal([1, 1, 1, 1, 3, 1, 3, 2, 1, 1], page.Pushes.Select(push => push.Commits.Count));
        Assert.Equal(
            ("1c690d9998f7dfd50cce7129432d9f6ee9f267a5", 1378291222000),
            (page.Pushes[4].Revision, page.Pushes[4].PushedAt));
    }

    private static Task ReachedAsync(TestServer server, long id) =>
        Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/push_sources?last_push_id={id}") == 1);

    /// <summary>A pushlog whose pushes run from 1 to the latest, each with two changesets.</summary>
    private sealed class FakeRepository
    {
        public int Latest { get; set; }

        public string Generation { get; set; } = "first";

        public ConcurrentQueue<string> Asked { get; } = [];

        public Task AnswerAsync(HttpContext context, int _)
        {
            var query = context.Request.Query;
            Assert.Equal("/shop/json-pushes 2 1", $"{context.Request.Path} {query["version"]} {query["full"]}");
            Asked.Enqueue($"{query["startID"]}-{query["endID"]}".Trim('-'));
            var (start, end) = (Number("startID") ?? Latest - 10, Number("endID") ?? Latest);
            var pushes = Enumerable.Range(1, Latest).Where(id => id > start && id <= end).Reverse().ToDictionary(
                id => id, Push);
            return context.Response.WriteAsync(JsonSerializer.Serialize(new { lastpushid = Latest, pushes }));

            int? Number(string name) =>
                query.ContainsKey(name) ? int.Parse(query[name]!, CultureInfo.InvariantCulture) : null;
        }

        private object Push(int id) => new
        {
            date = 1767225600 + id,
            user = "pusher@example.com",
            changesets = new[]
            {
                new
                {
                    node = $"{Generation}-{id}-start",
                    author = "Test Author",
                    desc = $"Start {id}",
                    branch = "default",
                },
                new
                {
                    node = $"{Generation}-{id}-tip",
                    author = "Test Author",
                    desc = $"Finish {id}",
                    branch = "default",
                },
            },
        };
    }

    private static Task<Reply> SetAsync(TestServer server, object source) =>
        server.SendAsync(HttpMethod.Put, $"{P}/push_sources/pushlog", source);

    private static Task FailsAsync(TestServer server, string cause) => Eventually.HoldsAsync(
        async () => await server.TotalAsync($"{P}/push_sources?error__contains={Uri.EscapeDataString(cause)}") == 1);
}
