using Logherd.Analysis.History;

namespace Logherd.Analysis.Flakes;

/// <summary>How likely a test is to show one symptom by chance, going by its record.</summary>
/// <param name="Flakes">Flakes with the symptom. Weaker evidence counts as a fraction.</param>
/// <param name="Runs">The runs that they were found in.</param>
internal readonly record struct FlakeOdds(double Flakes, double Runs)
{
    // Imagined passes, which keep one flake in three runs from being taken for a rate of a third.
    private const double PriorPasses = 10;

    // A retry inside a job meets the same machine in the same state, so it often fails for the same reason.
    private const double RetryCorrelation = 0.25;

    /// <summary>Element n is the chance that the first n of these runs would all fail, were nothing broken.</summary>
    public double[] ChanceOfFailing(IReadOnlyList<TestRun> runs)
    {
        var chances = new double[runs.Count + 1];
        chances[0] = 1;
        for (var i = 0; i < runs.Count && Flakes > 0; i++)
        {
            // Each failure that is taken for a flake raises the estimate for the next.
            var rate = (Flakes + i) / (Runs + PriorPasses + i);
            chances[i + 1] = chances[i] * ChanceOfRun(rate, runs, i);
        }

        return chances;
    }

    /// <summary>The chance that all of these runs would fail, at a rate that is taken as known.</summary>
    public static double ChanceAtRate(double rate, IReadOnlyList<TestRun> runs) =>
        Enumerable.Range(0, runs.Count).Aggregate(1.0, (chance, i) => chance * ChanceOfRun(rate, runs, i));

    private static double ChanceOfRun(double rate, IReadOnlyList<TestRun> runs, int index)
    {
        var isRetry = index > 0 && runs[index].JobId == runs[index - 1].JobId;
        return isRetry ? RetryCorrelation + ((1 - RetryCorrelation) * rate) : rate;
    }
}
