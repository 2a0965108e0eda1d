using Logherd.Features.Search;
using Logherd.Http.Records;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class SearchTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task WordsPartsOfWordsAndPhrasesAreFoundInAnyCase(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.ReportAsync(Failing(
            ("net/test_login.js", "java.net.SocketTimeoutException: read timed\n  out after 30000ms"),
            ("WebGL/draw", "\e[31mÉchec\e[0m du rendu at 5f1c0de9a7b3"),
            ("cjk", "接続がタイムアウトしました out timed time")));
        (string Query, string[] Tests)[] cases =
        [
            ("LOGIN", ["net/test_login.js"]),
            ("test_login.js read", ["net/test_login.js"]),
            ("timeout", ["net/test_login.js"]),
            ("TimeoutException", ["net/test_login.js"]),
            ("sockettimeoutexception 30000", ["net/test_login.js"]),
            ("timed out", ["net/test_login.js", "cjk"]),
            ("\"timed out\"", ["net/test_login.js"]),
            ("time", ["cjk"]),
            ("webgl \"échec du\" 5F1C0DE9A7B3", ["WebGL/draw"]),
            ("タイムアウト", ["cjk"]),
            ("login rendu", []),
            ("' OR 1=1 -- \" NEAR( & !", []),
        ];

        foreach (var (query, tests) in cases)
        {
            Assert.Equal(tests, await server.ColumnAsync($"{P}/search?q={Uri.EscapeDataString(query)}", "test"));
        }
    }

    [Theory]
    [BothSizes]
    public async Task ASearchThatMakesNoSenseIsRefused(Size size)
    {
        var server = await shared.GetAsync(size, SendManyMatchesAsync);

        (await server.GetAsync($"{P}/search?q=***")).ExpectProblem(400, "a letter or a digit");
        (await server.GetAsync($"{P}/search?q=a&cursor=x")).ExpectProblem(400, "cursor");
        (await server.GetAsync($"{P}/search?q=a&order=line")).ExpectProblem(400, "latest first");
    }

    [Theory]
    [BothSizes]
    public async Task MatchesComeLatestFirstOnceEach(Size size)
    {
        var server = await shared.GetAsync(size, SendManyMatchesAsync);
        var many = Enumerable.Range(0, 70).Select(number => ($"t{number}", "got nothing")).ToArray();
        List<string?> expected = [null, "login.js", .. many.Select(failure => failure.Item1)];

        Assert.Equal(expected, await FollowAsync(server, "q=nothing&limit=7"));
    }

    [Theory]
    [BothSizes]
    public async Task MatchesCanBeFiltered(Size size)
    {
        var server = await shared.GetAsync(size, SendManyMatchesAsync);

        Assert.Equal(["build"], await server.ColumnAsync($"{P}/search?q=nothing&source=error", "job_name"));
        Assert.Equal(["login.js"], await server.ColumnAsync($"{P}/search?q=nothing&revision=bb", "test"));
    }

    [Theory]
    [BothSizes]
    public async Task AnExportHoldsEveryMatch(Size size)
    {
        var server = await shared.GetAsync(size, SendManyMatchesAsync);

        Assert.Equal(71, (await server.GetAsync($"{P}/search?q=nothing&branch=main&format=csv")).Text.Count('\n'));
    }

    [Theory]
    [BothSizes]
    public async Task EveryFieldOfSearchAndGrepIsAFilter(Size size)
    {
        var server = await shared.GetAsync(size, SendManyMatchesAsync);

        foreach (var (route, record) in new[] { ("search", typeof(SearchMatch)), ("grep", typeof(GrepLog)) })
        {
            var fields = RecordShape.Of(record).VisibleFields;
            var filters = string.Join('&', fields.Select(field => $"{field.Name}__ne=1&{field.Name}__ge=1"));
            (await server.GetAsync($"{P}/{route}?q=nothing&{filters}")).Expect(200);
        }
    }

    [Theory]
    [BothSizes]
    public async Task AReparseReplacesTheIndexOfItsLog(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendManyMatchesAsync(server);
        var many = Enumerable.Range(0, 70).Select(number => ($"t{number}", "got nothing")).ToArray();
        List<string?> expected = [null, "login.js", .. many.Select(failure => failure.Item1)];

        var pages = await server.CountRowsAsync("search_pages");
        (await server.PostAsync($"{P}/reparse?revision=aaa", null)).Expect(202);
        await server.SettleAsync();

        Assert.Equal(expected, await FollowAsync(server, "q=nothing"));
        Assert.Equal(pages, await server.CountRowsAsync("search_pages"));
    }

    [Theory]
    [BothSizes]
    public async Task TheIndexGoesWithItsLog(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendManyMatchesAsync(server);

        await server.Database.WriteAsync(session => session.ExecuteAsync("DELETE FROM jobs"), default);

        Assert.Equal(0, await server.CountRowsAsync(size == Size.Embedded ? "search_terms" : "search_pages"));
    }

    [Fact]
    public async Task PostgresMissesNothingAcrossItsEras()
    {
        await using var server = await TestServer.StartAsync(Size.Scaled);
        long[] logIds = [1, 255, 256, 3000, 70_000, 70_001, 9_000_000, 9_000_100];
        foreach (var id in logIds)
        {
            await server.Database.WriteAsync(
                session => session.ExecuteAsync($"ALTER TABLE logs ALTER id RESTART WITH {id}"),
                default);
            var messages = Enumerable.Range(0, 200).Select(number => number % 40 == 0 ? "odd" : "plain");
            await server.ReportAsync(Failing([.. messages.Select((text, number) => ($"t{id}-{number}", text))]));
        }

        var expected =
            logIds.Reverse().SelectMany(id => Enumerable.Range(0, 5).Select(number => $"t{id}-{number * 40}"));
        Assert.Equal(expected, await FollowAsync(server, "q=odd&limit=3"));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task ASearchThatMeetsOnlyNearMissesStopsAndSaysWhereToGoOn()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync(Failing(("wanted", "left right")));
        var nearMisses = Enumerable.Range(0, 32 * (IndexedSearch.MaxPages + 200))
            .Select(number => ("t", number % 2 == 0 ? "left" : "right"));
        await server.ReportAsync(Failing([.. nearMisses]));

        Assert.Empty(await server.ListAsync($"{P}/search?q=left right"));
        Assert.Equal(["wanted"], await FollowAsync(server, "q=left right"));
    }

    private static string Failing(params (string Test, string Message)[] failures)
    {
        var records = failures.SelectMany(failure => new object[]
        {
            new { action = "test_start", test = failure.Test },
            new
            {
                action = "test_end",
                test = failure.Test,
                status = "FAIL",
                expected = "PASS",
                message = failure.Message,
            },
        });
        return string.Concat(records.Select(record => JsonSerializer.Serialize(record) + "\n"));
    }

    private static async Task<List<string?>> FollowAsync(TestServer server, string query)
    {
        var tests = new List<string?>();
        for (var cursor = ""; cursor is not null;)
        {
            var reply = (await server.GetAsync($"{P}/search?{query}&cursor={cursor}")).Expect(200).Json;
            tests.AddRange(reply.GetProperty("matches").EnumerateArray().Select(match => match.Text("test")));
            cursor = reply.GetProperty("meta").Text("next");
        }

        return tests;
    }

    private static async Task SendManyMatchesAsync(TestServer server)
    {
        var many = Enumerable.Range(0, 70).Select(number => ($"t{number}", "got nothing")).ToArray();
        await server.ReportAsync(Failing(many), "revision=aaa&job=many&branch=main");
        await server.ReportAsync(Samples.RawLog, "revision=bbb&job=unit&guid=g&name=raw");
        await server.ReportAsync(Samples.ErrorSummary, "revision=bbb&job=unit&guid=g&name=digest");
        await server.ReportAsync("a.c:1:1: error: got nothing at all\n", "revision=ccc&job=build");
        await server.ReportAsync(Samples.RawLog, project: "other");
    }
}
