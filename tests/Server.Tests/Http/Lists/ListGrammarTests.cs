using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class ListGrammarTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Theory]
    [BothSizes]
    public async Task FiltersOrderAndPagingMeanTheSameOnBothDatabases(Size size)
    {
        var server = await shared.GetAsync(size, SendJobsAsync);
        (string Query, string Names)[] cases =
        [
            ("", "100% b Z a"),
            ("order=name", "100% Z a b"),
            ("order=name" + string.Concat(Enumerable.Repeat(",id", 2100)), "100% Z a b"),
            ("order=-tests&order=name", "b Z 100% a"),
            ("order=platform", "b a Z 100%"),
            ("order=name&limit=2&offset=1", "Z a"),
            ("name=a&name=b", "b a"),
            ("name__ne=a&name__ne=b", "100% Z"),
            ("platform__ne=linux", "100% Z"),
            ("platform=", "100%"),
            ("name__contains=%25", "100%"),
            ("name__contains=z", ""),
            ("name__gt=Z", "b a"),
            ("tests__ge=2&tests__lt=3", "Z"),
            ("broken=no&result=testfailed", "b Z"),
            ("time__lt=2020-01-01", ""),
            ("revision=AAAA1&name__ne=a", "Z"),
            ("revision__ne=aaaa1", "100% b"),
            ("revision=ffff", ""),
            ("name=a';DROP TABLE jobs;--", ""),
        ];

        foreach (var (query, names) in cases)
        {
            Assert.Equal(
                (query, names),
                (query, string.Join(' ', await server.ColumnAsync($"{P}/jobs?{query}", "name"))));
        }
    }

    [Theory]
    [BothSizes]
    public async Task TheTotalCountsPastThePage(Size size)
    {
        var server = await shared.GetAsync(size, SendJobsAsync);

        Assert.Equal(4, await server.TotalAsync($"{P}/jobs?limit=1"));
        Assert.Equal(4, await server.TotalAsync($"{P}/jobs?offset=9"));
    }

    [Theory]
    [BothSizes]
    public async Task OnlyTheChosenFieldsAreServed(Size size)
    {
        var server = await shared.GetAsync(size, SendJobsAsync);

        Assert.Equal(
            """{"name":"100%","tests":1}""",
            (await server.ListAsync($"{P}/jobs?field=name&field=tests"))[0].GetRawText());
    }

    [Theory]
    [BothSizes]
    public async Task FailuresAreFoundByWhatPeopleKnow(Size size)
    {
        var server = await shared.GetAsync(size, SendJobsAsync);

        foreach (var filter in new[] { "revision=aaaa2", "job_guid=b", "job_name=b", "platform=linux", "test=bad2" })
        {
            Assert.Equal(["bad2"], await server.ColumnAsync($"{P}/failures?{filter}", "test"));
        }

        Assert.Equal(["bad2", "bad1"], await server.ColumnAsync($"{P}/failures?time__gt=2020-01-01", "test"));
        Assert.Equal(["bad1"], await server.ColumnAsync($"{P}/jobs/Z/failures", "test"));
    }

    [Theory]
    [BothSizes]
    public async Task AJobsResultsAreListedAndFiltered(Size size)
    {
        var server = await shared.GetAsync(size, SendJobsAsync);

        Assert.Equal(["x", "x", "bad2"], await server.ColumnAsync($"{P}/jobs/b/results", "test"));
        var failed = Assert.Single(
            await server.ListAsync($"{P}/jobs/b/results?outcome=failed&duration_ms__gt=9.5&order=-duration_ms"));
        Assert.Equal(("FAIL", "10"), (failed.Text("status"), failed.Text("duration_ms")));
    }

    [Theory]
    [BothSizes]
    public async Task AnAbsentJobHasNoResults(Size size)
    {
        var server = await shared.GetAsync(size, SendJobsAsync);

        (await server.GetAsync($"{P}/jobs/nope/results")).ExpectProblem(404, "'nope'");
    }

    [Theory]
    [BothSizes]
    public async Task EveryFieldOfEveryListCanBeFilteredAndSorted(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendJobsAsync(server);
        await server.CreateTokenAsync("app", "read");
        (await server.PostAsync($"{P}/known_issues", new { bug = 5, summary = "bad1 broke" })).Expect(201);
        await server.ReportAsync("""
            PERFHERDER_DATA: {"framework": {"name": "build"}, "suites": [{"name": "size", "value": 1, "subtests": []}]}
            """);
        var paths = (await server.GetAsync("/openapi/v1.json", NoToken))
            .Expect(200)
            .Json.GetProperty("paths")
            .EnumerateObject();
        var lists = paths.Where(
            path => path.Value.TryGetProperty("get", out var get) && get.GetRawText().Contains("__OP")).ToList();

        Assert.Contains(lists, list => list.Name.EndsWith("/failures", StringComparison.Ordinal));
        foreach (var list in lists)
        {
            var path = list.Name.Replace("{project}", "app").Replace("{guid}", "b")
                .Replace("{revision}", "aaaa1").Replace("{id}", "1");
            var filters = list.Value.GetProperty("get").GetProperty("parameters").EnumerateArray()
                .Where(parameter => parameter.GetRawText().Contains("__OP"))
                .Select(parameter => parameter.Text("name"));
            path += path.Split('/')[^3..] switch
            {
                [_, _, "history"] => "?test=bad1",
                ["pushes", _, "compare"] => "?with=aaaa2",
                ["jobs", _, "compare"] => "?with=Z",
                _ => "?offset=0",
            };
            await server.ListAsync(path);
            await server.ListAsync(
                $"{path}&{string.Join('&', filters.Select(name => $"{name}__ne=1&{name}__ge=1&order=-{name}"))}");
        }
    }

    [Fact]
    public async Task AMistakeGetsA400ThatListsWhatIsValid()
    {
        var server = await shared.GetAsync(Size.Embedded, SendJobsAsync);

        (await server.GetAsync($"{P}/failures?tset=a")).ExpectProblem(400, "'tset'", "test, ", "job_guid");
        (await server.GetAsync($"{P}/failures?order=-tset")).ExpectProblem(400, "'tset'", "job_guid");
        (await server.GetAsync($"{P}/failures?field=tset")).ExpectProblem(400, "'tset'", "job_guid");
        (await server.GetAsync($"{P}/failures?test__like=a"))
            .ExpectProblem(400, "'like'", "eq, ne, lt, le, gt, ge, contains");
        (await server.GetAsync($"{P}/failures?line=one")).ExpectProblem(400, "'line' must be a whole number");
        (await server.GetAsync($"{P}/failures?line__contains=1")).ExpectProblem(400, "only for text");
        (await server.GetAsync($"{P}/failures?limit=-1")).ExpectProblem(400, "'limit'");
        (await server.GetAsync($"{P}/failures?revision=aaaa")).ExpectProblem(400, "ambiguous", "aaaa1", "aaaa2");
    }

    [Fact]
    public async Task AnUnknownRouteOrMethodIsAProblem()
    {
        var server = await shared.GetAsync(Size.Embedded, SendJobsAsync);

        (await server.GetAsync($"{P}/failure")).ExpectProblem(404, "No route");
        (await server.SendAsync(HttpMethod.Delete, $"{P}/failures")).ExpectProblem(405);
    }

    private static async Task SendJobsAsync(TestServer server)
    {
        await server.ReportAsync(Samples.LogOf("x"), "revision=aaaa1&job=a&platform=linux");
        await server.ReportAsync(Samples.LogOf("x", "bad1"), "revision=aaaa1&job=Z&guid=Z&platform=mac");
        await server.ReportAsync(Samples.LogOf("x", "bad2", "x"), "revision=aaaa2&job=b&guid=b&platform=linux");
        await server.ReportAsync(Samples.LogOf("y"), "revision=aaaa2&job=100%25");
        await server.ReportAsync(Samples.LogOf("bad2"), "revision=aaaa2&job=b&guid=b&platform=linux", project: "other");
    }
}
