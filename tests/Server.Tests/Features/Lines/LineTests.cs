using System.IO.Compression;
using Logherd.Features.Lines;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class LineTests(SharedServers shared) : IClassFixture<SharedServers>
{
    private const string Mixed = "one\r\ntwo é\r\rmain.c:4:1: error: no such thing\n\nlast";
    private static readonly string[] Breaks = ["\n", "\r\n", "\r"];

    [Fact]
    public async Task EveryEncodingGivesTheSameLinesWithTheParsersNumbers()
    {
        await using var server = await TestServer.StartAsync();
        byte[][] files =
        [
            Samples.Utf8(Mixed),
            Samples.Utf8("\uFEFF" + Mixed),
            Encoding.Latin1.GetBytes(Mixed),
            Encoding.BigEndianUnicode.GetBytes(Mixed),
            Samples.Gzip(Encoding.UTF32.GetBytes("\uFEFF" + Mixed)),
        ];

        foreach (var file in files)
        {
            var id = (await server.ReportAsync(file)).Number("log_id");
            var line = Assert.Single(await server.ColumnAsync($"{P}/errors?log_id={id}", "line"));
            Assert.Equal(
                Mixed.ReplaceLineEndings("\n").Split('\n'),
                await server.ColumnAsync($"{P}/logs/{id}/lines", "text"));
            Assert.Contains(
                "no such thing",
                Assert.Single(await server.ColumnAsync($"{P}/logs/{id}/lines?from={line}&count=1", "text")));
        }

        Assert.Equal(0, await server.CountRowsAsync("line_indexes"));
    }

    [Fact]
    public async Task ANegativeStartCountsFromTheEnd()
    {
        var server = await shared.GetAsync(Size.Embedded, SendMixedLogAsync);

        Assert.Equal(["5", "6"], await server.ColumnAsync($"{P}/logs/1/lines?from=-2", "line"));
    }

    [Fact]
    public async Task APageOfLinesSaysWhereTheNextBegins()
    {
        var server = await shared.GetAsync(Size.Embedded, SendMixedLogAsync);

        Assert.Equal(
            """{"total":6,"next":3,"warning":null,"live":false}""",
            (await server.GetAsync($"{P}/logs/1/lines?count=2")).Json.Text("meta"));
    }

    [Fact]
    public async Task ThereAreNoLinesPastTheEnd()
    {
        var server = await shared.GetAsync(Size.Embedded, SendMixedLogAsync);

        Assert.Empty(await server.ListAsync($"{P}/logs/1/lines?from={long.MaxValue}"));
    }

    [Fact]
    public async Task LineZeroIsRefused()
    {
        var server = await shared.GetAsync(Size.Embedded, SendMixedLogAsync);

        (await server.GetAsync($"{P}/logs/1/lines?from=0")).ExpectProblem(400, "count from 1");
    }

    [Theory]
    [Trait("Speed", "Slow")]
    [BothSizes]
    public async Task ALargeLogIsIndexedOnceHoweverManyReadItAndOnlyAWrappedOneIsCopied(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await using var second = size == Size.Scaled ? await TestServer.StartAsync(server.Storage, "roles=api") : null;
        const int total = 70_000;
        var text = string.Concat(Enumerable.Range(1, total).Select(number => LineOf(number) + Breaks[number % 3]));
        byte[][] files = [Samples.Utf8(text), Samples.Gzip(Samples.Utf8(text)), Encoding.Unicode.GetBytes(text)];

        foreach (var file in files)
        {
            var id = (await server.ReportAsync(file)).Number("log_id");
            await Task.WhenAll(Enumerable.Range(0, 8).Select(async turn =>
            {
                var from = 1 + (turn * 9_000);
                var lines = await (turn % 2 == 0 ? server : second ?? server)
                    .ColumnAsync($"{P}/logs/{id}/lines?from={from}&count=9000", "text");
                Assert.Equal(Enumerable.Range(from, Math.Min(9_000, total + 1 - from)).Select(LineOf), lines);
            }));
            Assert.Equal(["69999"], await server.ColumnAsync($"{P}/logs/{id}/find?q=step 69999&from=50000", "line"));
        }

        // Both copies are the bytes of the plain log, so they are that blob.
        Assert.Equal((3, 3), (await server.CountRowsAsync("line_indexes"), await server.CountRowsAsync("blobs")));
        Assert.Equal(2, await server.CountRowsAsync($"line_indexes WHERE plain_hash = '{Samples.Sha512(files[0])}'"));

        static string LineOf(int number) => $"step {number} of the build went as planned";
    }

    [Theory]
    [BothSizes]
    public async Task ACopyIsRecordedForItsLogButIsNobodysUpload(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        var text = Samples.Utf8(string.Concat(Enumerable.Repeat("all is well so far\n", 120_000)) + "the end");
        await server.ReportAsync(Samples.Gzip(text));
        Assert.Single(await server.Storage.ObjectSizesAsync());

        Assert.Equal(["the end"], await server.ColumnAsync($"{P}/logs/1/lines?from=-1", "text"));

        Assert.Equal(2, (await server.Storage.ObjectSizesAsync()).Count);
        Assert.Equal(1, await server.CountRowsAsync("line_indexes JOIN blobs ON blobs.hash = plain_hash"));
        (await server.GetAsync($"{P}/blobs/sha512/{Samples.Sha512(text)}")).Expect(404);
    }

    [Fact]
    public void MarksAreLineStartsWhereverTheReadsEnd()
    {
        var random = new Random(4);
        for (var round = 0; round < 2000; round++)
        {
            var text = random.GetItems("ab\r\n"u8, random.Next(40));
            var counter = new LineCounter(spacing: random.Next(1, 9));
            Array.ForEach([.. text.Chunk(random.Next(1, 9))], piece => counter.Add(piece));

            var index = counter.Finish();
            var lines = LinesOf(text);
            Assert.Equal(lines.Count, index.Lines);
            for (var line = 1; line <= lines.Count; line++)
            {
                var mark = index.MarkFor(line);
                Assert.Equal(lines[(int)(mark.Line - 1)..], LinesOf(text[(int)mark.Offset..]));
            }
        }
    }

    [Fact]
    public async Task AReplyIsBoundedInBytesAndSaysWhatItCut()
    {
        await using var server = await TestServer.StartAsync();
        var line = "a" + new string('é', LineQueries.MaxLineBytes) + " needle";
        await server.ReportAsync(string.Concat(Enumerable.Repeat(line + "\n", 40)));

        var reply = (await server.GetAsync($"{P}/logs/1/lines")).Expect(200).Json;
        var match = (await server.ListAsync($"{P}/logs/1/find?q=needle"))[0];

        var first = reply.GetProperty("lines")[0];
        Assert.Equal((line[..(LineQueries.MaxLineBytes / 2)], true), (first.Text("text"), first.Flag("cut")));
        Assert.Equal(33, reply.GetProperty("meta").Number("next"));
        Assert.Equal(("needle", true), (match.Text("text")![(int)match.Number("start")..], match.Flag("cut")));
    }

    [Fact]
    public async Task ALogThatIsNotStoredHasNoLines()
    {
        var server = await shared.GetAsync(Size.Embedded, SendUnreadableLogsAsync);

        (await server.GetAsync($"{P}/logs/1/lines")).ExpectProblem(404, "not stored here");
    }

    [Fact]
    public async Task AZipHasNoLines()
    {
        var server = await shared.GetAsync(Size.Embedded, SendUnreadableLogsAsync);

        (await server.GetAsync($"{P}/logs/2/lines")).ExpectProblem(422, "a zip");
    }

    [Fact]
    public async Task ALogIsNotFoundThroughAnotherProject()
    {
        var server = await shared.GetAsync(Size.Embedded, SendUnreadableLogsAsync);

        (await server.GetAsync("/api/v1/projects/hidden/logs/3/lines")).ExpectProblem(404, "no log 3");
    }

    [Fact]
    public async Task TheLinesOfACutOffGzipComeWithAWarning()
    {
        var server = await shared.GetAsync(Size.Embedded, SendUnreadableLogsAsync);

        Assert.Contains(
            "only the part before",
            (await server.GetAsync($"{P}/logs/3/lines")).Json.GetProperty("meta").Text("warning"));
    }

    [Fact]
    public async Task GrepSkipsTheLogsThatHaveNoLines()
    {
        var server = await shared.GetAsync(Size.Embedded, SendUnreadableLogsAsync);

        var grep = await server.GetAsync($"{P}/grep?q=secret");

        Assert.Contains("\"matches\":0,\"logs_searched\":1,\"logs_skipped\":2", grep.Text);
    }

    internal static byte[] ZipOf(params string[] reports)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (index, report) in reports.Index())
            {
                using var entry = zip.CreateEntry($"report{index}.xml").Open();
                entry.Write(Samples.Utf8(report));
            }
        }

        return bytes.ToArray();
    }

    private static List<string> LinesOf(byte[] text)
    {
        using var reader = new StringReader(Encoding.ASCII.GetString(text));
        var lines = new List<string>();
        while (reader.ReadLine() is { } line)
        {
            lines.Add(line);
        }

        return lines;
    }

    private static async Task SendMixedLogAsync(TestServer server)
    {
        await server.ReportAsync(Mixed);
    }

    private static async Task SendUnreadableLogsAsync(TestServer server)
    {
        var secret = await server.PutBlobAsync(Samples.Utf8("the secret\n"), "a.log", "hidden");
        await server.MakePrivateAsync("hidden");
        await server.EventAsync(Samples.Build(("logurl", secret)));
        await server.ReportAsync(ZipOf("""<testsuite><testcase name="a"/></testsuite>"""));
        await server.ReportAsync(Samples.Gzip(Samples.Utf8("whole\nlines\n"))[..^4]);
    }
}
