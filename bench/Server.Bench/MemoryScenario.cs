using System.Text;

namespace Logherd.Server.Bench;

/// <summary>How much a very large upload and a very large log add to the server's memory.</summary>
internal sealed class MemoryScenario : Scenario
{
    private const long Megabyte = 1_000_000;

    /// <summary>
    /// As in a real 20 MB mochitest log. What a log costs in memory follows its tests, not its bytes.
    /// </summary>
    private const int OutputBytesPerTest = 14_000;

    public override string Name => "memory";

    public override async Task RunAsync(Size size, double scale)
    {
        await MeasureAsync(size, "upload", (long)(2000 * scale), UploadAsync);
        await MeasureAsync(size, "raw log", (long)(1000 * scale), SendLogAsync);
    }

    /// <summary>
    /// The baseline is the same process after a 1 MB request of the same kind, so that it has loaded its code.
    /// </summary>
    private static async Task MeasureAsync(Size size, string what, long megabytes, Func<BenchServer, long, Task> send)
    {
        await using var storage = await BenchStorage.CreateAsync(size);
        using var server = await BenchServer.StartAsync(storage);
        await send(server, 1);
        var baseline = server.ResidentBytes;
        await send(server, megabytes);
        var peak = server.PeakResidentBytes;
        Report(
            $"{megabytes} MB {what}: peak memory over that after 1 MB",
            $"+{(peak - baseline) / Megabyte} MB ({(double)peak / baseline:F2}x of {baseline / Megabyte} MB)");
    }

    private static async Task UploadAsync(BenchServer server, long megabytes)
    {
        using var content = GeneratedContent.Noise(megabytes);
        await server.SendAsync(HttpMethod.Put, $"{BenchServer.ProjectPath}/blobs/sha512/{content.Sha512()}", content);
    }

    private static async Task SendLogAsync(BenchServer server, long megabytes)
    {
        var tests = megabytes * Megabyte / OutputBytesPerTest;
        using var content = new GeneratedContent(() => RawLog(tests));
        const string path = $"{BenchServer.ProjectPath}/reports?revision=r1&job=big&wait=true";
        var reply = await server.SendAsync(HttpMethod.Post, path, content);
        if (reply.GetProperty("tests").GetInt64() != tests)
        {
            throw new InvalidOperationException($"Sent {tests} tests, but the reply is {reply}");
        }
    }

    private static IEnumerable<ReadOnlyMemory<byte>> RawLog(long tests)
    {
        var line = $$"""{"action": "log", "time": 1, "level": "INFO", "message": "{{new string('.', 139)}}"}""" + "\n";
        var output = Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat(line, OutputBytesPerTest / line.Length)));
        for (var number = 0; number < tests; number++)
        {
            var test = $"\"test\": \"browser/components/area{number % 97}/test_feature_{number}.html\"";
            yield return Encoding.UTF8.GetBytes($$"""{"action": "test_start", "time": 1, {{test}}}""" + "\n");
            yield return output;
            var end = $$"""{"action": "test_end", "time": {{number % 900}}, {{test}}, "status": "OK"}""";
            yield return Encoding.UTF8.GetBytes(end + "\n");
        }
    }
}
