using System.Diagnostics;
using System.IO.Compression;
using System.Text;

namespace Logherd.Server.Bench;

/// <summary>
/// Reading the end of a very large log against reading its start, and searching it against indexing it.
/// </summary>
internal sealed class LinesScenario : Scenario
{
    private const int LinesInPiece = 10_000;

    public override string Name => "lines";

    /// <summary>The median time of a GET, in milliseconds.</summary>
    public static async Task<double> TimeAsync(BenchServer server, Func<int, string> path, int rounds = 41)
    {
        var times = new List<double>();
        for (var round = 0; round < rounds; round++)
        {
            var timer = Stopwatch.StartNew();
            await server.Http.GetByteArrayAsync($"{BenchServer.ProjectPath}/{path(round)}");
            times.Add(timer.Elapsed.TotalMilliseconds);
        }

        return times.Order().ElementAt(rounds / 2);
    }

    public override async Task RunAsync(Size size, double scale)
    {
        var megabytes = Math.Max((int)(1000 * scale), 2);
        foreach (var kind in new[] { "plain", "gzip" })
        {
            await using var storage = await BenchStorage.CreateAsync(size);
            using var server = await BenchServer.StartAsync(storage);
            using var log = new GeneratedContent(
                () => Enumerable.Range(0, megabytes).Select(piece => Piece(piece, kind == "gzip")));
            await server.SendAsync(
                HttpMethod.Post,
                $"{BenchServer.ProjectPath}/reports?revision=r1&job=big&wait=true",
                log);
            await MeasureAsync(server, $"{megabytes} MB {kind} log", megabytes);
        }
    }

    private static async Task MeasureAsync(BenchServer server, string what, int megabytes)
    {
        var first = await TimeAsync(server, _ => "logs/1/lines?count=100", rounds: 1);
        Report($"{what}: first reading, which indexes it", $"{first:F0} ms ({megabytes * 1000 / first:F0} MB/s)");

        // Each end is read all over its megabyte, since a read inflates its frame up to the line.
        const int step = LinesInPiece / 41;
        await TimeAsync(server, round => $"logs/1/lines?count=100&from={1 + (round * step)}");
        var start = await TimeAsync(server, round => $"logs/1/lines?count=100&from={1 + (round * step)}");
        var end = await TimeAsync(server, round => $"logs/1/lines?count=100&from={-100 - (round * step)}");
        Report($"{what}: 100 lines at its end against its start", $"{end / start:F2}x ({end:F1} ms)");

        foreach (var (name, query) in new[] { ("text", "q=absent"), ("regex", "q=abs[a-z]%2B \\d&regex=true") })
        {
            var time = await TimeAsync(server, _ => $"grep?{query}&seconds=60", rounds: 1);
            Report(
                $"{what}: grep for a {name} against indexing",
                $"{time / first:F2}x ({megabytes * 1000 / time:F0} MB/s)");
        }
    }

    /// <summary>A megabyte of lines. Gzip members may follow each other, so each piece can be one.</summary>
    private static ReadOnlyMemory<byte> Piece(int number, bool isGzip)
    {
        var random = new Random(number);
        var lines = Enumerable.Range(0, LinesInPiece)
            .Select(line => $"[{number:0000}.{line:0000}] compiled src/module{random.Next(900)}/{random.Next()}.cpp")
            .Select(line => line.PadRight(99, '.') + "\n");
        var text = Encoding.UTF8.GetBytes(string.Concat(lines));
        if (!isGzip)
        {
            return text;
        }

        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Fastest))
        {
            gzip.Write(text);
        }

        return compressed.ToArray();
    }
}
