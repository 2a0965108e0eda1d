using static Logherd.Server.Tests.Envelopes;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class PulseJobTests(SharedServers shared) : IClassFixture<SharedServers>
{
    [Fact]
    public async Task ResultsAreTranslated()
    {
        var server = await shared.GetAsync(Size.Embedded, SendMessagesAsync, "roles=api");

        Assert.Equal(
            ["testfailed", "busted", "usercancel", "retry", "unknown", "superseded"],
            await server.ShowJobsAsync("result"));
    }

    [Fact]
    public async Task TheDisplayAndTheJobInfoDescribeTheJob()
    {
        var server = await shared.GetAsync(Size.Embedded, SendMessagesAsync, "roles=api");

        var job = (await server.GetAsync($"{P}/jobs/a")).Json;

        Assert.Equal("u3 linux64", job.Show("symbol", "platform"));
        Assert.Equal("Two files", job.GetProperty("properties").Text("jobInfo.summary"));
    }

    [Fact]
    public async Task LinksBecomeDetailsAndAnErrorSummaryBecomesALog()
    {
        var server = await shared.GetAsync(Size.Embedded, SendMessagesAsync, "roles=api");

        Assert.Equal(["errorsummary_json"], await server.ColumnAsync($"{P}/logs", "name"));
        Assert.Equal(2, (await server.ResultsAsync("/api/jobdetail/?job_guid=a")).Count);
    }

    [Fact]
    public async Task AMessageWithoutADisplayIsADeadLetter()
    {
        await using var server = await TestServer.StartAsync(Size.Embedded, "roles=api");

        (await server.PostAsync("/api/v1/events", Message("g").With("display", null)))
            .ExpectProblem(400, "display.jobName", "dead letter");
    }

    [Fact]
    public async Task ALinkToPerformanceDataFillsTheMetricStore()
    {
        await using var server = await TestServer.StartAsync();
        var file = Samples.Utf8(SeriesTests.Perfherder);
        var url = await server.PutBlobAsync(file) + "?name=perfherder-data.json";
        var links = Items(new { label = "uploaded", linkText = "the numbers", url });

        (await server.PostAsync("/api/v1/events", Message("a").With("jobInfo", new { links }))).Expect(202);
        await server.SettleAsync();

        Assert.Equal(["8", "20.456"], await server.ColumnAsync($"{P}/jobs/a/metrics?order=value", "value"));
    }

    [Fact]
    public async Task AMessageFromTheBrokerMakesAJob()
    {
        await using var broker = await TestBroker.ConnectAsync();
        await using var server = await TestServer.StartAsync(Size.Embedded, broker.Settings);
        await TestBroker.WaitForAsync(server);

        await broker.PublishAsync(JsonSerializer.SerializeToUtf8Bytes(Message("task/0")), "treeherder.app");

        await Eventually.HoldsAsync(async () => await server.CountRowsAsync("jobs") == 1);
        Assert.Equal(["task/0 testfailed"], await server.ShowJobsAsync("guid", "result"));
    }

    private static Dictionary<string, object?> Message(string taskId) => new()
    {
        ["version"] = 1,
        ["buildSystem"] = "ours",
        ["taskId"] = taskId,
        ["origin"] = new { project = "app", revision = Samples.Revision },
        ["display"] = new { jobName = "unit", jobSymbol = "u", groupSymbol = "?", chunkId = 3 },
        ["buildMachine"] = new { platform = "linux64", os = "linux", architecture = "x86_64" },
        ["state"] = "completed",
        ["jobKind"] = "test",
        ["result"] = "fail",
    };

    private static async Task SendMessagesAsync(TestServer server)
    {
        var links = Items(
            new { label = "uploaded", linkText = "unit_errorsummary.log", url = "http://127.0.0.1:1/summary" },
            new { label = "uploaded", linkText = "other.log", url = "http://127.0.0.1:1/other" });
        Dictionary<string, object?>[] messages =
        [
            Message("a").With("jobInfo", new { links, summary = "Two files" }).With("coalesced", Items("f")),
            Message("b").With("jobKind", "build"),
            Message("c").With("result", "canceled"),
            Message("d").With("isRetried", true),
            Message("e").With("state", "running"),
            Message("f").With("state", "pending"),
        ];

        foreach (var message in messages)
        {
            (await server.PostAsync("/api/v1/events", message)).Expect(202);
        }
    }
}
