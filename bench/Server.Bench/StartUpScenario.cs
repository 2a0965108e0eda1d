using System.Diagnostics;

namespace Logherd.Server.Bench;

/// <summary>How long the server takes to give its first answer, and what it holds and does when idle.</summary>
internal sealed class StartUpScenario : Scenario
{
    private const int Starts = 5;
    private const long Megabyte = 1_000_000;

    private static readonly TimeSpan IdleTime = TimeSpan.FromSeconds(10);

    public override string Name => "start-up";

    public override async Task RunAsync(Size size, double scale)
    {
        await using var storage = await BenchStorage.CreateAsync(size);
        var first = await TimeStartAsync(() => BenchServer.StartAsync(storage));
        var later = await MedianStartAsync(() => BenchServer.StartAsync(storage));
        var bare = await MedianStartAsync(() => BenchServer.StartBareAsync(storage));
        Report("first start, against a bare ASP.NET Core server", $"{first / bare:F1}x ({first:F2} s)");
        Report("later starts", $"{later / bare:F1}x ({later:F2} s)");

        var idle = await MeasureIdleAsync(() => BenchServer.StartAsync(storage));
        var bareIdle = await MeasureIdleAsync(() => BenchServer.StartBareAsync(storage));
        Report("idle memory", $"{(double)idle.Bytes / bareIdle.Bytes:F1}x ({idle.Bytes / Megabyte} MB)");
        Report("idle use of one core", $"{idle.CoreShare:P1}");
    }

    private static async Task<double> MedianStartAsync(Func<Task<BenchServer>> start)
    {
        var seconds = new List<double>();
        while (seconds.Count < Starts)
        {
            seconds.Add(await TimeStartAsync(start));
        }

        return seconds.Order().ElementAt(Starts / 2);
    }

    private static async Task<double> TimeStartAsync(Func<Task<BenchServer>> start)
    {
        var starting = Stopwatch.StartNew();
        using var server = await start();
        await AskAsync(server);
        return starting.Elapsed.TotalSeconds;
    }

    /// <summary>The first spell of idleness is left out, since the runtime compiles in the background then.</summary>
    private static async Task<(long Bytes, double CoreShare)> MeasureIdleAsync(Func<Task<BenchServer>> start)
    {
        using var server = await start();
        await AskAsync(server);
        await Task.Delay(IdleTime);
        var before = server.ProcessorTime;
        await Task.Delay(IdleTime);
        return (server.ResidentBytes, (server.ProcessorTime - before) / IdleTime);
    }

    /// <summary>A request that goes through routing, a token and the database.</summary>
    private static async Task AskAsync(BenchServer server) => await server.SendAsync(HttpMethod.Get, "/api/v1/status");
}
