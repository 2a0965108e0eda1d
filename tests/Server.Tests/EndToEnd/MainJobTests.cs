using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

/// <summary>Upload a log as blobber does, announce it twice, and ask what failed.</summary>
public class MainJobTests
{
    [Theory]
    [BothSizes]
    public async Task ARealMozillaLogGoesTheWholeWay(Size size)
    {
        var gzipped = await File.ReadAllBytesAsync(Corpus.PathOf("logs/structured/plain-chunked_raw.log.gz"));

        var (job, failures, testCount) = await RunAsync(size, "plain-chunked_raw.log", gzipped);

        Assert.Equal((880, 880), (job.Number("tests"), testCount));
        Assert.Equal(
            ["0 must not be true", "sendChar should work", "sendChar should dispatch keyPress"],
            failures.Select(failure => failure.Text("subtest")));
        Assert.All(failures, failure => Assert.EndsWith("Harness_sanity/test_sanity.html", failure.Text("test")));
    }

    [Theory]
    [BothSizes]
    public async Task ASmallLogGoesTheWholeWay(Size size)
    {
        var (job, failures, testCount) = await RunAsync(
            size,
            "unit_raw.log",
            Samples.Gzip(Samples.Utf8(Samples.RawLog)));

        Assert.Equal((3, 1, 1, 1), (testCount, job.Number("passed"), job.Number("failed"), job.Number("skipped")));
        var failure = Assert.Single(failures);
        string[] fields =
        [
            "kind", "test", "subtest", "status", "expected", "message", "line", "revision", "job_name", "platform",
        ];
        Assert.Equal(
            [
                "result", "login.js", "keeps the name", "FAIL", "PASS", "got nothing", "6", Samples.Revision,
                "Linux app unit tests", "linux64",
            ],
            fields.Select(field => failure.Text(field)));
        Assert.Equal(job.Text("guid"), failure.Text("job_guid"));
    }

    private static async Task<(JsonElement Job, List<JsonElement> Failures, long Tests)> RunAsync(
        Size size,
        string name,
        byte[] gzipped)
    {
        await using var broker = size == Size.Scaled ? await TestBroker.ConnectAsync() : null;
        await using var server = await TestServer.StartAsync(size, broker?.Settings ?? []);
        await TestBroker.WaitForAsync(server);
        var upload = (await server.SendAsync(Samples.BlobberUpload(gzipped, name, isCompressed: true))).Expect(202);
        var payload = Samples.Build(
            ("blobber_files", new Dictionary<string, string> { [name] = upload.Headers["x-blob-url"] }));

        await AnnounceAsync(server, broker, payload);
        await AnnounceAsync(server, broker, payload);

        // Messages are handled in order, so once this one has arrived both copies have.
        await AnnounceAsync(server, broker, Samples.Build(("tree", "last")));
        await Eventually.HoldsAsync(async () => (await server.GetAsync("/api/v1/projects/last")).Status == 200);
        await server.SettleAsync();

        Assert.Single(await server.ListAsync($"{P}/pushes"));
        Assert.Equal(["parsed"], await server.ColumnAsync($"{P}/logs", "parse_status"));
        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));
        var failures = await server.ListAsync($"{P}/failures?revision={Samples.Revision[..12]}", NoToken);
        return (job, failures, await server.TotalAsync($"{P}/tests"));
    }

    private static Task AnnounceAsync(TestServer server, TestBroker? broker, object payload) =>
        broker?.PublishEventAsync(payload) ?? server.EventAsync(payload);
}
