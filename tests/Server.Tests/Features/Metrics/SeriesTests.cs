using Logherd.Contracts;
using Logherd.Features.Metrics;
using Logherd.Ingest;
using Logherd.Ingest.Jobs;
using Logherd.Ingest.Pushes;
using Logherd.Store;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class SeriesTests(SharedServers shared) : IClassFixture<SharedServers>
{
    public const string Perfherder = """
        {"framework": {"name": "talos"}, "suites": [{"name": "paint", "value": 20.456, "unit": "ms", "tags": ["warm"], "extraOptions": ["e10s"], "subtests": [{"name": "first", "value": 8, "replicates": [7, 9], "lowerIsBetter": false}]}]}
        """;

    public const string Log = $"""
        ========= Started compile (results: 0, elapsed: 90 secs) (at 2026-01-01 00:00:00.000000) =========
        PERFHERDER_DATA: {Perfherder}
        ========= Finished compile (results: 0, elapsed: 90 secs) (at 2026-01-01 00:01:30.000000) =========

        """;

    [Theory]
    [BothSizes]
    public async Task ALogsNumbersAreStoredOnceWhateverRepeatsThem(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        const string job = "revision=abc123&job=bench&guid=g1&platform=linux";
        await server.ReportAsync(Log, job);
        var stored = (await server.GetAsync($"{P}/metrics?order=suite,value")).Text;

        await server.ReportAsync(Log, job);
        Assert.Equal(
            "perfherder", (await server.ReportAsync(Perfherder, $"{job}&name=perfherder-data.json")).Text("format"));
        foreach (var id in await server.ColumnAsync($"{P}/logs", "id"))
        {
            (await server.PostAsync($"{P}/logs/{id}/reparse", null)).Expect(202);
        }

        await server.SettleAsync();
        Assert.Equal(stored, (await server.GetAsync($"{P}/metrics?order=suite,value")).Text);
        var values = await server.ListAsync($"{P}/jobs/g1/metrics?order=value");
        Assert.Equal(
            ["talos paint first 8 [7,9]", "talos paint - 20.456 []", "steps compile - 90 []"],
            values.Select(row => row.Show("framework", "suite", "test", "value", "replicates")));
    }

    [Theory]
    [BothSizes]
    public async Task AnotherRunAddsValuesToTheSameSeries(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        const string job = "revision=abc123&job=bench&guid=g1&platform=linux";
        await server.ReportAsync(Log, job);

        await server.ReportAsync(Log, "revision=abc123&job=bench&guid=g2&platform=linux");

        Assert.Equal((3, 6), (await server.TotalAsync($"{P}/series"), await server.TotalAsync($"{P}/metrics")));
    }

    [Theory]
    [BothSizes]
    public async Task PerfherderDataWithABadValueIsRefused(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        const string job = "revision=abc123&job=bench&guid=g1&platform=linux";
        var broken = Perfherder.Replace("20.456", "\"fast\"");

        (await server.PostAsync($"{P}/reports?{job}&wait=true", broken)).ExpectProblem(422, "suites[0].value");
    }

    [Theory]
    [BothSizes]
    public async Task ACompletedJobGivesItsDurationAndAmountsAndTheyFollowItsPush(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var job = new JobSubmission
        {
            Guid = "g1",
            Name = "build",
            Push = new PushSubmission { RevisionHash = "opaque" },
            State = JobStates.Completed,
            StartedAt = 1_000_000,
            EndedAt = 1_042_500,
            Properties = Json.Read<Dictionary<string, JsonElement>>(
                """{"packageSize": 512, "buildid": 20260101, "os": "linux"}""")!,
        };
        await SaveAsync(
            job,
            job with { Guid = "g2", State = JobStates.Running, Push = new PushSubmission { Revision = "abc123" } });
        await SaveAsync(job);
        await SaveAsync(
            job with { Push = new PushSubmission { Revision = "abc123", RevisionHash = "opaque", PushedAt = 5000 } });

        var values = await server.ListAsync($"{P}/metrics?order=value&revision=abc123&pushed_at=5&job_name=build");
        Assert.Equal(
            ["duration 42.5", "packageSize 512"], values.Select(row => $"{row.Text("suite")} {row.Text("value")}"));
        Assert.Equal(2, await server.CountRowsAsync("metric_values"));

        Task SaveAsync(params JobSubmission[] jobs) => server.Database.WriteAsync(
            async session => await server.Service<IngestWriters>()
                .Jobs(session, await Project.LockAsync(session, "app"))
                .SaveAsync(jobs),
            default);
    }

    [Theory]
    [BothSizes]
    public async Task PerformanceArtifactsGoToTheMetricStoreBeforeOrWithTheirJob(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var talos = new { testrun = new { suite = "tp5" }, results = new { home = new[] { 1, 4, 9 } } };
        var early =
            new { job_guid = "g1", name = "talos_data", type = "json", blob = new { talos_data = new[] { talos } } };
        object[] inside =
        [
            new { name = "performance_data", type = "json", blob = $$"""{"performance_data": {{Perfherder}}}""" },
            new { name = "performance", type = "json", blob = new { unknown = 1 } },
        ];
        for (var repeat = 0; repeat < 2; repeat++)
        {
            await server.SubmitAsync($"{Envelopes.T}/artifact/", early);
            await server.SubmitAsync($"{Envelopes.T}/jobs/", Envelopes.Job("g1", "completed", ("artifacts", inside)));
        }

        var values = await server.ListAsync($"{P}/metrics?order=suite,test");
        Assert.Equal(
            ["paint first 8", "paint - 20.456", "tp5 home 4", "tp5 - 4"],
            values.Select(row => row.Show("suite", "test", "value")));
        Assert.Equal(1, await server.CountRowsAsync("artifacts"));
    }

    [Theory]
    [BothSizes]
    public async Task APerformanceArtifactWithoutAFrameworkIsRefused(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var bad = new { job_guid = "g1", name = "performance_data", blob = new { suites = 1 } };

        (await server.PostAsync($"{P}/artifacts", new[] { bad })).ExpectProblem(400, "framework");
    }

    [Theory]
    [InlineData("packageSize", 3e9, true)]
    [InlineData("build_time", 42, true)]
    [InlineData("lines_invalid", 3, true)]
    [InlineData("starttime", 1.7e9, false)]
    [InlineData("finished", 1.7e12, false)]
    [InlineData("created_at", 5, false)]
    [InlineData("runID", 7, false)]
    [InlineData("buildnumber", 7, false)]
    [InlineData("builddate", 1.7e9, false)]
    [InlineData("status", 1, false)]
    public void IdsAndMomentsAreNoAmounts(string name, double value, bool isAmount) =>
        Assert.Equal(isAmount, JobMetrics.IsAmount(name, value));

    [Theory]
    [BothSizes]
    public async Task ValuesThatArePostedTwiceAreAddedOnce(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var posts = Enumerable.Range(1, 5)
            .Select(day => Post($"r{day}", day * 10, "firefox", $"2026-01-0{day}"))
            .ToList();

        Assert.Equal(5, (await server.PostAsync($"{P}/metrics", posts)).Expect(200).Json.Number("added"));
        Assert.Equal(0, (await server.PostAsync($"{P}/metrics", posts)).Expect(200).Json.Number("added"));
    }

    [Theory]
    [BothSizes]
    public async Task ARunThatIsPostedAgainReplacesItsValue(Size size)
    {
        var server = await shared.GetAsync(size, PostTaggedValuesAsync);

        Assert.Equal(["2"], await server.ColumnAsync($"{P}/metrics?tags__contains=browser%3Dedge", "value"));
    }

    [Theory]
    [BothSizes]
    public async Task TagsTellSeriesApart(Size size)
    {
        var server = await shared.GetAsync(size, PostTaggedValuesAsync);

        var series = Assert.Single(await server.ListAsync($"{P}/series?tags__contains=firefox"));

        Assert.Equal("50", series.Text("last_value"));
    }

    [Theory]
    [BothSizes]
    public async Task StatisticsCoverTheRangeThatIsAskedFor(Size size)
    {
        var server = await shared.GetAsync(size, PostTaggedValuesAsync);
        var series = Assert.Single(await server.ListAsync($"{P}/series?tags__contains=firefox"));
        var path = $"{P}/series/{series.Number("id")}/statistics";

        Assert.Equal(
            """{"count":3,"min":20,"max":40,"mean":30,"deviation":10,"percentiles":{"50":30,"75":35},"unit":null}""",
            (await server.GetAsync($"{path}?since=2026-01-02&until=2026-01-04&percentiles=50,75")).Expect(200).Text);
        Assert.Null((await server.GetAsync($"{path}?branch=none")).Expect(200).Json.Text("mean"));
    }

    [Theory]
    [BothSizes]
    public async Task APercentileAboveAHundredIsRefused(Size size)
    {
        var server = await shared.GetAsync(size, PostTaggedValuesAsync);
        var series = Assert.Single(await server.ListAsync($"{P}/series?tags__contains=firefox"));
        var path = $"{P}/series/{series.Number("id")}/statistics";

        (await server.GetAsync($"{path}?percentiles=101")).ExpectProblem(400, "percentiles");
    }

    [Theory]
    [BothSizes]
    public async Task OneBadValueRefusesItsWholePost(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await PostTaggedValuesAsync(server);

        (await server.PostAsync($"{P}/metrics", new[] { Post("r9", 1, "edge"), Post("r9", "NaN", "edge") }))
            .ExpectProblem(400, "[1].values[0].value");
        Assert.Equal(6, await server.TotalAsync($"{P}/metrics"));
    }

    [Theory]
    [BothSizes]
    public async Task ASeriesIsNotFoundThroughAnotherProject(Size size)
    {
        var server = await shared.GetAsync(size, PostTaggedValuesAsync);
        var series = Assert.Single(await server.ListAsync($"{P}/series?tags__contains=firefox"));
        var path = $"{P}/series/{series.Number("id")}/statistics";

        (await server.GetAsync(path.Replace("/app/", "/other/"))).Expect(404);
    }

    private static object Post(
        string revision, object value, string browser, string? time = null, string? run = null) =>
        new
        {
            revision,
            pushed_at = time,
            run,
            values = new[] { new { suite = "load", value, tags = new { browser } } },
        };

    private static async Task PostTaggedValuesAsync(TestServer server)
    {
        var posts = Enumerable.Range(1, 5)
            .Select(day => Post($"r{day}", day * 10, "firefox", $"2026-01-0{day}"))
            .ToList();

        (await server.PostAsync($"{P}/metrics", posts)).Expect(200);
        (await server.PostAsync($"{P}/metrics", Post("r1", 1, "edge", run: "first"))).Expect(200);
        (await server.PostAsync($"{P}/metrics", Post("r1", 2, "edge", run: "first"))).Expect(200);
        await server.MakePrivateAsync("other");
    }
}
