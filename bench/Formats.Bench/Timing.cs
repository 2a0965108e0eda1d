using System.Runtime;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;

namespace Logherd.Formats.Bench;

/// <summary>Gives the seconds for one pass of each of two pieces of work.</summary>
internal delegate (double First, double Second) PairTimer(Func<long> first, Func<long> second);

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

    /// <summary>The medians of a short BenchmarkDotNet job for each of two pieces of work.</summary>
    public static (double First, double Second) Benchmark(Func<long> first, Func<long> second) =>
        (Benchmark(first), Benchmark(second));

    /// <summary>
    /// Processor time at the median of many turns, so that other work on the machine hits both alike.
    /// </summary>
    public static (double First, double Second) TakeTurns(Func<long> first, Func<long> second)
    {
        const int Turns = 15;
        WarmUp(first);
        WarmUp(second);
        var turns = Enumerable.Range(0, Turns).Select(_ => (First: RunFor(0.05, first), Second: RunFor(0.05, second)));
        return turns.OrderBy(turn => turn.First / turn.Second).ElementAt(Turns / 2);
    }

    private static double Benchmark(Func<long> work)
    {
        WarmUp(work);
        Pass.Work = work;
        var summary = BenchmarkRunner.Run<Pass>(Config);
        var statistics = summary.Reports.SingleOrDefault()?.ResultStatistics
            ?? throw new InvalidOperationException("BenchmarkDotNet gave no result. Is this a Release build?");
        return statistics.Median / 1e9;
    }

    // The runtime compiles hot code twice more in the background, so run until it has fallen quiet.
    private static void WarmUp(Func<long> work)
    {
        var quietSpells = 0;
        for (var spells = 0; spells < 24 && quietSpells < 3; spells++)
        {
            var compiled = JitInfo.GetCompiledMethodCount();
            RunFor(0.25, work);
            quietSpells = JitInfo.GetCompiledMethodCount() == compiled ? quietSpells + 1 : 0;
        }
    }

    private static double RunFor(double cpuSeconds, Func<long> work)
    {
        var start = Environment.CpuUsage.TotalTime;
        var passes = 0;
        double spent;
        do
        {
            work();
            passes++;
            spent = (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        }
        while (spent < cpuSeconds);

        return spent / passes;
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
