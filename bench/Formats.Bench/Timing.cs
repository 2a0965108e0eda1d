using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;

namespace Logherd.Formats.Bench;

/// <summary>Two ways to learn the seconds that one pass of some work takes.</summary>
internal static class Timing
{
    private static readonly IConfig Config = ManualConfig.CreateEmpty()
        .AddJob(Job.ShortRun
            .WithToolchain(InProcessNoEmitToolchain.Instance)
            .WithWarmupCount(6)
            .WithIterationCount(9)
            .WithIterationTime(TimeInterval.FromMilliseconds(200)))
        .AddLogger(NullLogger.Instance)
        .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "results"))
        .WithOptions(ConfigOptions.DisableLogFile);

    /// <summary>The median of a short BenchmarkDotNet job.</summary>
    public static double Median(Func<long> work)
    {
        WarmUp(work);
        Pass.Work = work;
        var summary = BenchmarkRunner.Run<Pass>(Config);
        var statistics = summary.Reports.SingleOrDefault()?.ResultStatistics
            ?? throw new InvalidOperationException("BenchmarkDotNet gave no result. Is this a Release build?");
        return statistics.Median / 1e9;
    }

    /// <summary>The fastest pass in a second and a half, which other work on the machine disturbs least.</summary>
    public static double Fastest(Func<long> work)
    {
        WarmUp(work);
        var fastest = double.MaxValue;
        var total = Stopwatch.StartNew();
        for (var passes = 0; passes < 3 || total.Elapsed.TotalSeconds < 1.5; passes++)
        {
            var start = Stopwatch.GetTimestamp();
            work();
            fastest = Math.Min(fastest, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return fastest;
    }

    // The runtime compiles hot code twice more in the background, which takes about this long.
    private static void WarmUp(Func<long> work)
    {
        var start = Environment.CpuUsage.TotalTime;
        while ((Environment.CpuUsage.TotalTime - start).TotalSeconds < 1.5)
        {
            work();
        }
    }
}

/// <summary>What BenchmarkDotNet runs, in this process.</summary>
public class Pass
{
    private readonly Func<long> _work = Work;

    internal static Func<long> Work { get; set; } = () => 0;

    /// <summary>One pass of the work in hand.</summary>
    [Benchmark]
    public long Run() => _work();
}
