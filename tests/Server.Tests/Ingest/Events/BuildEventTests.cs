using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class BuildEventTests
{
    [Theory]
    [BothSizes]
    public async Task AnEventMakesItsPushAndJobAndKeepsItsProperties(Size size)
    {
        await using var server = await TestServer.StartAsync(size);

        await server.EventAsync(Samples.Build(("custom", new { depth = 2, note = "a\0b" })));
        await server.EventAsync(Samples.Build(("timestamp", "2026-01-01T00:45:00Z")));

        var job = Assert.Single(await server.ListAsync($"{P}/jobs"));
        string[] fields = ["name", "state", "result", "platform", "options", "machine", "ended_at"];
        Assert.Equal(
            ["Linux app unit tests", "completed", "testfailed", "linux64", "debug", "runner-3", "2026-01-01T00:30:00Z"],
            fields.Select(field => job.Text(field)));
        Assert.Equal("a\uFFFDb", job.GetProperty("properties").GetProperty("custom").Text("note"));
        Assert.Equal(["2026-01-01T00:00:00Z"], await server.ColumnAsync($"{P}/pushes", "pushed_at"));
    }

    [Theory]
    [BothSizes]
    public async Task ShortAndLongFormsOfARevisionAreOnePush(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        string[] revisions =
        [
            Samples.Revision[..12], Samples.Revision.ToUpperInvariant(), Samples.Revision[..7], "1234567", "12345678",
        ];

        foreach (var (number, revision) in revisions.Index())
        {
            await server.EventAsync(
                Samples.Build(("revision", revision), ("job_number", number), ("builddate", 1000 - number)));
        }

        Assert.Equal([Samples.Revision, "1234567", "12345678"], await server.ColumnAsync($"{P}/pushes", "revision"));
        Assert.Equal(3, await server.TotalAsync($"{P}/jobs?revision={Samples.Revision}"));
    }

    [Fact]
    public async Task BlobberFilesMayBeAStringAndMayHoldFilesThatWereNotUploaded()
    {
        await using var server = await TestServer.StartAsync();
        var url = await server.PutBlobAsync(Samples.Utf8(Samples.RawLog), project: "another-branch");

        await server.EventAsync(
            Samples.Build(("blobber_files", $$"""{"raw_structured_logs.log": "{{url}}", "skipped.log": null}""")));

        Assert.Equal(["raw_structured_logs.log"], await server.ColumnAsync($"{P}/logs?parse_status=parsed", "name"));
        Assert.Equal(2, await server.CountRowsAsync("job_files"));
    }

    [Fact]
    public async Task EveryNormalizedMessageOfTheCorpusIsAJobOfItsOwn()
    {
        var recorded = JsonElement.Parse(
            await File.ReadAllBytesAsync(Corpus.PathOf("events/buildbot-raw/expected.json")));
        var payloads = recorded.EnumerateObject()
            .SelectMany(file => file.Value.GetProperty("messages").EnumerateArray())
            .Select(message => message.GetProperty("payload"))
            .ToList();
        await using var server = await TestServer.StartAsync(Size.Embedded, "roles=api");

        foreach (var payload in payloads.Concat(payloads))
        {
            (await server.PostAsync("/api/v1/events", new { payload })).Expect(202);
        }

        Assert.Equal(payloads.Count, await server.CountRowsAsync("jobs"));
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("iso-8859-1")]
    public async Task AnEventInAnotherEncodingGivesTheSameJob(string name)
    {
        await using var server = await TestServer.StartAsync();
        var encoding = Encoding.GetEncoding(name);
        const string json = """
            {"payload": {"tree": "app", "revision": "abc", "status": "0",
                         "buildername": "café \ud800 \ud83d\ude00 \\u0000"}}
            """;

        (await server.PostAsync("/api/v1/events", encoding.GetPreamble().Concat(encoding.GetBytes(json)).ToArray()))
            .Expect(202);

        Assert.Equal([@"café � 😀 \u0000"], await server.ColumnAsync($"{P}/jobs?result=success", "name"));
    }

    [Fact]
    public async Task AnOversizedEventIsRefusedEvenWhenItIsGzipped()
    {
        await using var server = await TestServer.StartAsync();
        var bomb = new ByteArrayContent(Samples.Gzip(new byte[17 << 20]))
        {
            Headers = { ContentEncoding = { "gzip" } },
        };

        (await server.PostAsync("/api/v1/events", bomb)).ExpectProblem(413, "16,777,216 bytes");

        Assert.Equal(0, await server.StatusAsync("dead_letters"));
    }
}
