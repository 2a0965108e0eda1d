using Logherd.Analysis.History;
using Logherd.Analysis.Metrics;

namespace Logherd.Analysis.Comparison;

/// <summary>How long a passing run took. A failed run stops early or times out, so its duration means little.</summary>
internal readonly record struct TimedRun(PushKey Push, long JobId, double DurationMs);

/// <summary>A test that takes longer than it used to.</summary>
/// <param name="Since">The run that best divides the quick runs from the slow ones.</param>
/// <param name="BeforeMs">The median before that run.</param>
/// <param name="AfterMs">The median from that run on.</param>
internal sealed record Slowdown(TimedRun Since, double BeforeMs, double AfterMs)
{
    private const int MinRunsEachSide = 5;
    private const double MinStandardErrors = 3;
    private const double MinRatio = 1.2;
    private const double MinAddedMs = 50;

    public double AddedMs => AfterMs - BeforeMs;

    /// <summary>Finds a step or a drift in the runs of one test on one platform, which may come in any order.</summary>
    public static Slowdown? Find(IEnumerable<TimedRun> runs)
    {
        var ordered = runs
            .Where(run => double.IsFinite(run.DurationMs))
            .OrderBy(run => run.Push.Order)
            .ThenBy(run => run.Push.Id)
            .ThenBy(run => run.JobId)
            .ToArray();
        var durations = Array.ConvertAll(ordered, run => run.DurationMs);
        if (BestSplit(durations) is not { } split)
        {
            return null;
        }

        var before = Median(durations[..split]);
        var after = Median(durations[split..]);

        // A slow spell that has ended is no longer news.
        var sustained = Math.Min(after, Median(durations[^MinRunsEachSide..]));
        var isSlower = sustained >= before * MinRatio && sustained - before >= MinAddedMs;
        return isSlower ? new Slowdown(ordered[split], before, after) : null;
    }

    private static double Median(double[] values) => SummaryStatistics.Of(values)!.Median;

    /// <summary>
    /// The split with the strongest Mann-Whitney statistic. Ranks keep one stalled run from deciding it.
    /// </summary>
    private static int? BestSplit(double[] durations)
    {
        var count = durations.Length;
        var ranks = Ranks(durations);
        int? best = null;
        var bestScore = MinStandardErrors;
        var rankSum = 0.0;
        for (var split = 1; split <= count - MinRunsEachSide; split++)
        {
            rankSum += ranks[split - 1];
            var expected = split * (count + 1) / 2.0;
            var score = (expected - rankSum) / Math.Sqrt((double)split * (count - split) * (count + 1) / 12);
            if (split >= MinRunsEachSide && score > bestScore)
            {
                best = split;
                bestScore = score;
            }
        }

        return best;
    }

    /// <summary>Ranks from 1, equal values sharing the mean of theirs.</summary>
    private static double[] Ranks(double[] values)
    {
        var rankOf = values
            .Order()
            .Index()
            .GroupBy(entry => entry.Item, entry => entry.Index + 1)
            .ToDictionary(ties => ties.Key, ties => ties.Average());
        return Array.ConvertAll(values, value => rankOf[value]);
    }
}
