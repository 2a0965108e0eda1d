using System.IO.Compression;
using Logherd.Features.Lines;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class LineTests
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

        Assert.Equal(["5", "6"], await server.ColumnAsync($"{P}/logs/1/lines?from=-2", "line"));
        Assert.Equal(
            """{"total":6,"next":3,"warning":null,"live":false}""",
            (await server.GetAsync($"{P}/logs/1/lines?count=2")).Json.Text("meta"));
        Assert.Empty(await server.ListAsync($"{P}/logs/1/lines?from={long.MaxValue}"));
        (await server.GetAsync($"{P}/logs/1/lines?from=0")).ExpectProblem(400, "count from 1");
        Assert.Equal(0, await server.CountRowsAsync("line_indexes"));
    }

    [Theory]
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
        var line = "a" + new string('é', LineEndpoints.MaxLineBytes) + " needle";
        await server.ReportAsync(string.Concat(Enumerable.Repeat(line + "\n", 40)));

        var reply = (await server.GetAsync($"{P}/logs/1/lines")).Expect(200).Json;
        var match = (await server.ListAsync($"{P}/logs/1/find?q=needle"))[0];

        var first = reply.GetProperty("lines")[0];
        Assert.Equal((line[..(LineEndpoints.MaxLineBytes / 2)], true), (first.Text("text"), first.Flag("cut")));
        Assert.Equal(33, reply.GetProperty("meta").Number("next"));
        Assert.Equal(("needle", true), (match.Text("text")![(int)match.Number("start")..], match.Flag("cut")));
    }

    [Fact]
    public async Task FindPassesOverColourCodesAndGoesOnWhereItStopped()
    {
        await using var server = await TestServer.StartAsync();
        await server.ReportAsync("\e[31mError\e[0m: a.b\nfine\nerror: axb\nError: a.b again\n");

        var first = (await server.GetAsync($"{P}/logs/1/find?q=Error: a.b&limit=1")).Json;

        Assert.Equal("""[{"line":1,"text":"Error: a.b","start":0,"length":10,"cut":false}]""", first.Text("matches"));
        Assert.Equal(
            ["4"],
            await server.ColumnAsync(
                $"{P}/logs/1/find?q=Error: a.b&from={first.GetProperty("meta").Number("next")}",
                "line"));
        Assert.Equal(
            ["1", "3"],
            await server.ColumnAsync($"{P}/logs/1/find?q=^error: a.b$&regex=true&ignore_case=true", "line"));
        (await server.GetAsync($"{P}/logs/1/find?q=(a)%5C1&regex=true")).ExpectProblem(400, "backtracking");
        (await server.GetAsync($"{P}/logs/1/find?q=(&regex=true")).ExpectProblem(400, "not a valid pattern");
    }

    [Fact]
    public async Task AScanWhoseTimeIsUpStillGetsFurther()
    {
        var query = new Microsoft.AspNetCore.Http.QueryCollection(
            new Dictionary<string,
            Microsoft.Extensions.Primitives.StringValues>
            { ["q"] = "x" });
        var scan = new LineScan(LinePattern.Read(query), limit: 100, new CancellationToken(canceled: true));
        using var text = new MemoryStream("x\nx\nx\n"u8.ToArray());

        var matches = await scan.FindAsync(LineRuns.ReadAsync(text, line: 1, from: 2, default)).ToListAsync();

        Assert.Equal((2, 3), (Assert.Single(matches).Line, scan.StoppedAt));
    }

    [Fact]
    public async Task WhatHasNoLinesOrIsAnotherProjectsSaysWhy()
    {
        await using var server = await TestServer.StartAsync();
        var secret = await server.PutBlobAsync(Samples.Utf8("the secret\n"), "a.log", "hidden");
        await server.MakePrivateAsync("hidden");
        await server.EventAsync(Samples.Build(("logurl", secret)));
        await server.ReportAsync(ZipOf("""<testsuite><testcase name="a"/></testsuite>"""));
        await server.ReportAsync(Samples.Gzip(Samples.Utf8("whole\nlines\n"))[..^4]);

        (await server.GetAsync($"{P}/logs/1/lines")).ExpectProblem(404, "not stored here");
        (await server.GetAsync($"{P}/logs/2/lines")).ExpectProblem(422, "a zip");
        (await server.GetAsync("/api/v1/projects/hidden/logs/3/lines")).ExpectProblem(404, "no log 3");
        Assert.Contains(
            "only the part before",
            (await server.GetAsync($"{P}/logs/3/lines")).Json.GetProperty("meta").Text("warning"));
        var grep = await server.GetAsync($"{P}/grep?q=secret");
        Assert.Contains("\"matches\":0,\"logs_searched\":1,\"logs_skipped\":2", grep.Text);
    }

    [Theory]
    [BothSizes]
    public async Task TreeherdersLogSliceCountsFromZeroAndKeepsTheBreaks(Size size)
    {
        await using var server = await TestServer.StartAsync(size);
        await server.ReportAsync(Samples.RawLog, "revision=abc&job=unit&guid=g&name=mozlog_json");
        await server.ReportAsync(Mixed, "revision=abc&job=unit&guid=g&name=builds-4h");
        const string slice = "/api/project/app/logslice";

        var text = await server.GetAsync($"{slice}/?job_id=1&start_line=0&end_line=2", NoToken);
        var end = await server.GetAsync($"{slice}?job_id=1&start_line=5&end_line=99");
        var records = await server.GetAsync($"{slice}/?job_id=1&start_line=1&end_line=2&name=mozlog_json");

        Assert.Equal("""[{"text":"one\r\n","index":0},{"text":"two é\r","index":1}]""", text.Text);
        Assert.Equal("""[{"text":"last","index":5}]""", end.Text);
        Assert.Equal("home.js", records.Json[0].GetProperty("data").Text("test"));
        (await server.GetAsync($"{slice}/?job_id=1&start_line=2&end_line=2")).Expect(400);
        (await server.GetAsync($"{slice}/?job_id=1&start_line=x&end_line=2")).Expect(400);
        (await server.GetAsync($"{slice}/?job_id=1&start_line=0")).Expect(400);
        (await server.GetAsync($"{slice}/?job_id=1&start_line=0&end_line=1&name=other")).Expect(404);
        await server.MakePrivateAsync("app");
        (await server.GetAsync($"{slice}/?job_id=1&start_line=0&end_line=2", NoToken)).Expect(404);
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
}
