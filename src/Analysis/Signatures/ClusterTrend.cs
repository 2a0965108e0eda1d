namespace Logherd.Analysis.Signatures;

internal enum Trend
{
    Steady,
    New,
    Rising,
    Falling,
    Gone,
}

/// <summary>One stretch of time, such as a day.</summary>
/// <param name="FailedJobs">Jobs with the signature. One job's many failures are a single event.</param>
/// <param name="Jobs">All jobs, so that a busy week does not look like a worse one.</param>
internal readonly record struct ClusterPeriod(long FailedJobs, long Jobs);

internal static class ClusterTrend
{
    private const double MinStandardErrors = 2;
    private const double MinRatio = 1.5;

    /// <summary>Compares the later half of the periods, which come oldest first, with the earlier half.</summary>
    /// <param name="periods">Periods of equal length, empty ones included.</param>
    /// <param name="seenBefore">The signature is older than the first period, so it cannot be new.</param>
    public static Trend Of(IReadOnlyList<ClusterPeriod> periods, bool seenBefore = false)
    {
        var earlier = Total(periods.Take(periods.Count / 2));
        var later = Total(periods.Skip(periods.Count / 2));
        if (earlier.FailedJobs == 0 && later.FailedJobs > 0 && !seenBefore)
        {
            return Trend.New;
        }

        var failures = earlier.FailedJobs + later.FailedJobs;
        if (failures == 0 || earlier.Jobs == 0 || later.Jobs == 0)
        {
            return Trend.Steady;
        }

        // At a steady rate the failures fall into the two halves as the jobs do.
        var laterShare = (double)later.Jobs / (earlier.Jobs + later.Jobs);
        var standardError = Math.Sqrt(failures * laterShare * (1 - laterShare));
        var excess = (later.FailedJobs - (failures * laterShare)) / standardError;
        var ratio = (double)later.FailedJobs / later.Jobs / ((double)earlier.FailedJobs / earlier.Jobs);
        if (excess >= MinStandardErrors && ratio >= MinRatio)
        {
            return Trend.Rising;
        }

        if (excess <= -MinStandardErrors && ratio <= 1 / MinRatio)
        {
            return later.FailedJobs == 0 ? Trend.Gone : Trend.Falling;
        }

        return Trend.Steady;
    }

    private static ClusterPeriod Total(IEnumerable<ClusterPeriod> periods) => periods.Aggregate(
        default(ClusterPeriod),
        (total, period) => new ClusterPeriod(total.FailedJobs + period.FailedJobs, total.Jobs + period.Jobs));
}
