namespace Logherd.Analysis.Tests;

public class SimulationTests(ITestOutputHelper output)
{
    // Tune on lower seeds only. A seed whose result has led to a change is spent, and cannot be an exam again.
    private const int FirstUnseenSeed = 3001;

    // A few projects guard against regressions. The figures in docs/design/verdicts.md take more.
    private static readonly int Projects =
        int.TryParse(Environment.GetEnvironmentVariable("LOGHERD_TEST_PROJECTS"), out var count) ? count : 4;

    [Fact]
    [Trait("Speed", "Slow")]
    public void VerdictsKeepTheirAccuracyOnSeedsNotUsedForTuning()
    {
        var trial = new Trial();
        foreach (var seed in Enumerable.Range(FirstUnseenSeed, Projects))
        {
            trial.Run(seed);
        }

        output.WriteLine($"Verdicts\n{trial.Verdicts}\n\nBy name alone\n{trial.ByNameAlone}\n");
        output.WriteLine($"In a project's first pushes\n{trial.ColdStart}\n");
        output.WriteLine($"culprit in range {Score.Show(trial.CulpritsHeld)}");
        output.WriteLine($"pushes in a range, on average {trial.CulpritRangeWidths.Average():F2}");

        Assert.InRange(trial.Verdicts.Excused.Runs, 200 * Projects, int.MaxValue);
        Assert.InRange(trial.Verdicts.Denied.Value, 0, 0.01);
        Assert.InRange(trial.Verdicts.FlakesThatBlock.Value, 0, 0.05);
        Assert.InRange(trial.CulpritsHeld.Value, 0.99, 1);
        Assert.InRange(trial.Verdicts.Excused.Value, 0, 0.01);
        Assert.InRange(trial.Verdicts.Right.Value, 0.95, 1);

        // A range that held every push would always be right.
        Assert.InRange(trial.CulpritRangeWidths.Average(), 1, 2);

        // If the simple rule did well, the simulation would be too easy to prove anything.
        Assert.InRange(trial.ByNameAlone.Excused.Value, 0.1, 1);
    }
}
