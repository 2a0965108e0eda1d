using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class LogSliceTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Mixed = "one\r\ntwo é\r\rmain.c:4:1: error: no such thing\n\nlast";
    private const string Slice = "/api/project/app/logslice";

    [Theory]
    [BothSizes]
    public async Task ASliceCountsFromZeroWithItsBreaksKept(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoLogsAsync);

        var text = await server.GetAsync($"{Slice}/?job_id=1&start_line=0&end_line=2", NoToken);
        var end = await server.GetAsync($"{Slice}?job_id=1&start_line=5&end_line=99");

        Assert.Equal("""[{"text":"one\r\n","index":0},{"text":"two é\r","index":1}]""", text.Text);
        Assert.Equal("""[{"text":"last","index":5}]""", end.Text);
    }

    [Theory]
    [BothSizes]
    public async Task ASliceOfAStructuredLogHoldsRecords(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoLogsAsync);

        var records = await server.GetAsync($"{Slice}/?job_id=1&start_line=1&end_line=2&name=mozlog_json");

        Assert.Equal("home.js", records.Json[0].GetProperty("data").Text("test"));
    }

    [Theory]
    [BothSizes]
    public async Task ABadRangeIsRefused(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoLogsAsync);

        (await server.GetAsync($"{Slice}/?job_id=1&start_line=2&end_line=2")).Expect(400);
        (await server.GetAsync($"{Slice}/?job_id=1&start_line=x&end_line=2")).Expect(400);
        (await server.GetAsync($"{Slice}/?job_id=1&start_line=0")).Expect(400);
    }

    [Theory]
    [BothSizes]
    public async Task AnUnknownLogNameIsNotFound(Size size)
    {
        var server = await shared.GetAsync(size, SendTwoLogsAsync);

        (await server.GetAsync($"{Slice}/?job_id=1&start_line=0&end_line=1&name=other")).Expect(404);
    }

    [Theory]
    [BothSizes]
    public async Task APrivateProjectGivesStrangersNoSlice(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await SendTwoLogsAsync(server);
        await server.MakePrivateAsync("app");

        (await server.GetAsync($"{Slice}/?job_id=1&start_line=0&end_line=2", NoToken)).Expect(404);
    }

    private static async Task SendTwoLogsAsync(TestServer server)
    {
        await server.ReportAsync(Samples.RawLog, "revision=abc&job=unit&guid=g&name=mozlog_json");
        await server.ReportAsync(Mixed, "revision=abc&job=unit&guid=g&name=builds-4h");
    }
}
