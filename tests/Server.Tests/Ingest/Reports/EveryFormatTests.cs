using Logherd.Formats;
using static Logherd.Server.Tests.TestClient;

namespace Logherd.Server.Tests;

public class EveryFormatTests
{
    [Fact]
    public async Task ReportsZipsAndTextLogsGiveTheirJobAResult()
    {
        await using var server = await TestServer.StartAsync();
        const string passing = """<testsuite><testcase name="a"/></testsuite>""";
        const string failing = """<testsuite><testcase name="b"><failure message="no"/></testcase></testsuite>""";
        (object File, string Result)[] cases =
        [
            (passing, "success"),
            (LineTests.ZipOf(passing, failing), "testfailed"),
            ("1..2\nok 1 - a\nnot ok 2 - b\n", "testfailed"),
            ("1..2\nok 1 - a\nBail out! no database\n", "busted"),
            ("compiling\ndone\n", "success"),
            ("main.c:4:1: error: no such thing\nmake: *** [all] Error 1\n", "busted"),
        ];

        foreach (var (file, result) in cases)
        {
            Assert.Equal(result, (await server.ReportAsync(file)).Text("result"));
        }
    }

    [Theory]
    [Trait("Speed", "Slow")]
    [BothSizes]
    public async Task EveryCorpusReportGoesTheWholeWay(Size size)
    {
        var expected = JsonElement.Parse(await File.ReadAllBytesAsync(Corpus.PathOf("reports/expected.json")));
        await using var server = await TestServer.StartAsync(size);

        foreach (var file in expected.EnumerateObject())
        {
            var reply = await SendAsync(server, Corpus.PathOf($"reports/{file.Name}"));
            if (file.Name.StartsWith("refused/", StringComparison.Ordinal))
            {
                reply.ExpectProblem(422);
                continue;
            }

            var job = (await server.GetAsync($"{P}/jobs/{reply.Expect(200).Json.Text("job_guid")}")).Json;
            var result = file.Value.Number("failed") > 0 ? "testfailed" : job.Flag("broken") ? "busted" : "success";
            Assert.Equal(
                (file.Name, file.Value.Number("tests"), file.Value.Number("failed"), result),
                (file.Name, job.Number("tests"), job.Number("failed"), job.Text("result")));
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task EveryCorpusTextLogIsNumberedAsItWasParsedAndItsCauseCanBeFound()
    {
        var paths = Directory.GetFiles(Corpus.PathOf("logs/text"), "*.gz");
        await using var server = await TestServer.StartAsync();

        foreach (var path in paths)
        {
            await using var file = File.OpenRead(path);
            var parsed = LogParser.Parse(file, new ParseOptions());
            var report = (await SendAsync(server, path)).Expect(200).Json;
            var id = report.Number("log_id");
            var total = (await server.GetAsync($"{P}/logs/{id}/lines?from=-1"))
                .Expect(200).Json.GetProperty("meta").Number("total");

            Assert.Equal(
                (path, parsed.Lines, parsed.Broken ? "busted" : "success"),
                (path, total, report.Text("result")));
            if (parsed.Causes is [var cause, ..] && cause.Text.Any(char.IsLetter))
            {
                var found =
                    await server.ColumnAsync($"{P}/search?q={Uri.EscapeDataString(cause.Text)}&limit=1000", "line");
                Assert.Contains($"{cause.Line}", found);
            }
        }
    }

    private static async Task<Reply> SendAsync(TestServer server, string path)
    {
        var name = Uri.EscapeDataString(Path.GetFileName(path));
        return await server.PostAsync(
            $"{P}/reports?revision=abc&job={name}&name={name}&wait=true",
            await File.ReadAllBytesAsync(path));
    }
}
