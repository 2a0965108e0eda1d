using Logherd.Features.Metrics;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class AlertTests
{
    private const long Start = 1_700_000_000;

    [Theory]
    [BothSizes]
    public async Task AStepRaisesOneAlertOnceTwelveValuesShowIt(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await PostAsync(server, Enumerable.Range(0, 41), push => push < 30 ? 100 : 110);
        Assert.Empty(await server.ListAsync($"{P}/alerts"));

        (await server.PostAsync($"{P}/metrics", Point(41, 110))).Expect(200);
        await Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/alerts") > 0);

        var alert = Assert.Single(await server.ListAsync($"{P}/alerts"));
        Assert.Equal(
            ("r30", "r29", "10", null),
            (alert.Text("revision"), alert.Text("previous_revision"), alert.Text("percent"), alert.Text("t")));
        Assert.True(alert.Flag("regression"));
    }

    [Theory]
    [BothSizes]
    public async Task AcknowledgingNeedsAWriteTokenOfTheAlertsProject(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendAStepAsync(server);
        var alert = Assert.Single(await server.ListAsync($"{P}/alerts"));
        var path = $"{P}/alerts/{alert.Number("id")}";
        var acknowledgement = new { status = "acknowledged", note = "A bigger font" };

        (await server.SendAsync(HttpMethod.Patch, path, acknowledgement, await server.CreateTokenAsync("app", "read")))
            .Expect(403);
        (await server.SendAsync(HttpMethod.Patch, path.Replace("/app/", "/other/"), acknowledgement)).Expect(404);
        (await server.SendAsync(HttpMethod.Patch, path, acknowledgement, await server.CreateTokenAsync("app", "write")))
            .Expect(200);
    }

    [Theory]
    [BothSizes]
    public async Task AnAcknowledgementOutlastsLaterValues(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendAStepAsync(server);
        var alert = Assert.Single(await server.ListAsync($"{P}/alerts"));
        var path = $"{P}/alerts/{alert.Number("id")}";
        var acknowledgement = new { status = "acknowledged", note = "A bigger font" };

        (await server.SendAsync(HttpMethod.Patch, path, acknowledgement, await server.CreateTokenAsync("app", "write")))
            .Expect(200);

        await PostAsync(server, Enumerable.Range(0, 60), push => push < 30 ? 100 : 110);

        alert = Assert.Single(await server.ListAsync($"{P}/alerts"));
        Assert.Equal(("acknowledged", "write token"), (alert.Text("status"), alert.Text("acknowledged_by")));
        Assert.Equal(["alert.raised.app.regression"], await AlertEventsAsync(server));
        Assert.Equal(["write token"], await server.ColumnAsync($"{P}/triage_changes?kind=alert", "who"));
    }

    [Theory]
    [BothSizes]
    public async Task LateValuesMoveAnAlertToItsPush(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await PostAsync(server, Enumerable.Range(0, 60).Except([30, 31]), Level);
        var early = Assert.Single(await server.ListAsync($"{P}/alerts?revision=r32"));

        await PostAsync(server, [31, 30], Level);

        var moved = Assert.Single(await server.ListAsync($"{P}/alerts"));
        Assert.Equal(
            (early.Number("id"), "r30", false), (moved.Number("id"), moved.Text("revision"), moved.Flag("regression")));
    }

    [Theory]
    [BothSizes]
    public async Task AHigherThresholdWithdrawsAnAlert(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await PostAsync(server, Enumerable.Range(0, 60).Except([30, 31]), Level);
        await PostAsync(server, [31, 30], Level);
        var moved = Assert.Single(await server.ListAsync($"{P}/alerts"));

        var series = $"{P}/series/{moved.Number("series_id")}";
        (await server.SendAsync(HttpMethod.Patch, series, new { alert_threshold = 50 })).Expect(200);
        await PostAsync(server, [60], Level);

        Assert.Equal(["withdrawn"], await server.ColumnAsync($"{P}/alerts", "status"));
        string[] events =
            ["alert.raised.app.improvement", "alert.moved.app.improvement", "alert.withdrawn.app.improvement"];
        Assert.Equal(events, await AlertEventsAsync(server));
    }

    [Fact]
    public async Task ValuesFollowTheTimeOfTheirPushAndBranchesAreJudgedApart()
    {
        await using var server = await TestServer.StartAsync();
        var pushes = Enumerable.Range(0, 60).ToArray();
        new Random(7).Shuffle(pushes);
        var untimed = pushes.Select(push => new { revision = $"r{push}", values = Values(push < 30 ? 100 : 110) });
        var slowBranch = Enumerable.Range(70, 20).Select(push => Point(push, 500, branch: "experiment"));
        (await server.PostAsync($"{P}/metrics", untimed.Concat<object>(slowBranch))).Expect(200);
        await server.Service<AlertDetector>().EvaluateAsync(default);

        await PostAsync(server, pushes, push => push < 30 ? 100 : 110);

        Assert.Equal(["r30"], await server.ColumnAsync($"{P}/alerts?status=open", "revision"));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task TheCorpusSeriesGiveTheirChangePointsAndThoseOfTwoPercentAlert()
    {
        var files = ReadCorpus("expected.json").EnumerateObject().ToList();
        await using var server = await TestServer.StartAsync();
        Assert.NotEmpty(files);
        foreach (var file in files)
        {
            var rows = ReadCorpus(file.Name).GetProperty("test_runs").EnumerateArray();
            var points = rows.Select((row, index) => new
            {
                revision = $"{file.Name}-{index}",
                pushed_at = row[2],
                values = new[] { new { suite = file.Name, value = row[3] } },
            });
            foreach (var batch in points.Chunk(100))
            {
                (await server.PostAsync($"{P}/metrics", batch)).Expect(200);
                await server.Service<AlertDetector>().EvaluateAsync(default);
            }

            var id = Assert.Single(await server.ColumnAsync($"{P}/series?suite={file.Name}", "id"));
            var changes = await server.ListAsync($"{P}/series/{id}/changes");
            var wanted = file.Value.GetProperty("changes").EnumerateArray().ToList();
            Assert.Equal(wanted.Select(change => change.Number("timestamp")), changes.Select(SecondsOf));
            Assert.All(wanted.Zip(changes), pair => AssertSameNumbers(pair.First, pair.Second));

            var large = wanted.Where(
                change => Math.Abs((Real(change, "mean_after") / Real(change, "mean_before")) - 1) >= 0.02);
            var alerts = await server.ListAsync($"{P}/alerts?series_id={id}&status=open&order=pushed_at");
            Assert.Equal(large.Select(change => change.Number("timestamp")), alerts.Select(SecondsOf));
        }
    }

    private static void AssertSameNumbers(JsonElement wanted, JsonElement change)
    {
        Assert.Equal(Real(wanted, "mean_before"), Real(change, "mean_before"), tolerance: 1e-6);
        Assert.Equal(Real(wanted, "mean_after"), Real(change, "mean_after"), tolerance: 1e-6);
        if (wanted.Text("t") == "Infinity")
        {
            Assert.Null(change.Text("t"));
        }
        else
        {
            Assert.Equal(Real(wanted, "t"), Real(change, "t"), tolerance: 1e-6);
        }
    }

    private static double Real(JsonElement row, string name) => row.GetProperty(name).GetDouble();

    private static long SecondsOf(JsonElement row) =>
        row.GetProperty("pushed_at").GetDateTimeOffset().ToUnixTimeSeconds();

    private static JsonElement ReadCorpus(string file) =>
        JsonElement.Parse(File.ReadAllBytes(Corpus.PathOf($"logs/perf/{file}")));

    private static object[] Values(double value) => [new { suite = "startup", value, unit = "ms" }];

    private static object Point(int push, double value, string branch = "main") =>
        new { revision = $"r{push}", pushed_at = Start + (push * 3600), branch, values = Values(value) };

    private static async Task PostAsync(TestServer server, IEnumerable<int> pushes, Func<int, double> valueOf)
    {
        (await server.PostAsync($"{P}/metrics", pushes.Select(push => Point(push, valueOf(push))))).Expect(200);
        await server.Service<AlertDetector>().EvaluateAsync(default);
    }

    private static Task<List<string>> AlertEventsAsync(TestServer server) => server.Database.ReadAsync(
        session => session.QueryAsync<string>(
            "SELECT routing_key FROM events WHERE routing_key LIKE 'alert.%' ORDER BY id"),
        default);

    private static async Task SendAStepAsync(TestServer server)
    {
        await PostAsync(server, Enumerable.Range(0, 41), push => push < 30 ? 100 : 110);

        (await server.PostAsync($"{P}/metrics", Point(41, 110))).Expect(200);
        await Eventually.HoldsAsync(async () => await server.TotalAsync($"{P}/alerts") > 0);
    }

    private static double Level(int push) => (push < 30 ? 100 : 80) + (push % 3);
}
