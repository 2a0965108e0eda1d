using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.Flakes;

/// <summary>Sorts the failures in a test's history into flakes and breakages.</summary>
internal static class Flakiness
{
    // Failures in a row are flakes only if a history of this length would show such a row at least this often.
    private const double MinExpectedRows = 0.2;

    /// <summary>However flaky a test is, a row of this many failing pushes is taken for a breakage.</summary>
    public const int PushesOfABreakage = 4;

    /// <summary>Measures one test on one platform. The runs belong to one branch and may come in any order.</summary>
    public static FlakinessReport Measure(IEnumerable<TestRun> runs) => Measure(PushRuns.InOrder(runs));

    /// <param name="pushes">Those of one branch, in order.</param>
    /// <param name="elsewhere">
    /// Those of other branches. Work in progress breaks and mends tests, so there only a pass on the same revision
    /// shows a flake.
    /// </param>
    public static FlakinessReport Measure(IReadOnlyList<PushRuns> pushes, IEnumerable<PushRuns>? elsewhere = null)
    {
        var passing = pushes.Concat(elsewhere ?? []).Where(push => push.Pass is not null).ToList();
        var passes = passing.Sum(push => push.Runs.Count(run => run.Passed));
        var rows = FailingRows(pushes).ToList();

        var flakes = passing.Where(push => push.Runs.Exists(run => !run.Passed)).SelectMany(ProvenFlakes).ToList();
        var lone = rows.Where(row => row.IsBetweenPasses && row.Runs.Count == 1);
        flakes.AddRange(lone.Select(row => new Flake(row.Runs[0], FlakeProof.Scattered)));

        // The longer rows are weighed against these clear cases alone, so that breakages cannot excuse each other.
        var clear = Report(flakes, passes, []);
        var breakages = new List<Breakage>();
        foreach (var row in rows.Where(row => row.Runs.Count > 1))
        {
            if (!IsChance(row, clear))
            {
                breakages.Add(new Breakage(row.Runs, row.NextPass));
            }
            else if (row.IsBetweenPasses)
            {
                flakes.AddRange(row.Runs.Select(run => new Flake(run, FlakeProof.Scattered)));
            }
        }

        return Report(flakes, passes, breakages);
    }

    /// <summary>
    /// Keeps the flaky ones, worst first. The order is by the low end of the interval, so that one flake in two runs
    /// does not outrank thirty in a hundred.
    /// </summary>
    public static IReadOnlyList<T> Rank<T>(IEnumerable<T> tests, Func<T, FlakinessReport> reportOf) =>
    [
        .. tests
            .Where(test => reportOf(test).IsFlaky)
            .OrderByDescending(test => reportOf(test).Rate.Low)
            .ThenByDescending(test => reportOf(test).Rate.Count),
    ];

    /// <summary>
    /// A failure and a pass of the same code prove flakiness. One push that failed between passes does not, on however
    /// many platforms: a breakage that was mended at once looks the same.
    /// </summary>
    public static bool AreConvincing(IReadOnlyList<Flake> flakes) =>
        flakes.Any(flake => flake.Proof != FlakeProof.Scattered || flake.Run.Push.Id != flakes[0].Run.Push.Id);

    private static IEnumerable<Flake> ProvenFlakes(PushRuns push)
    {
        foreach (var run in push.Runs.Where(run => !run.Passed))
        {
            if (run.Failures.Any(failure => failure.Signature.Kind == SignatureKind.Infrastructure))
            {
                continue;
            }

            var onRetry = run.PassedOnRetry || push.Runs.Exists(other => other.Passed && other.JobId == run.JobId);
            yield return new Flake(run, onRetry ? FlakeProof.PassedOnRetry : FlakeProof.PassedOnSameRevision);
        }
    }

    private static IEnumerable<FailingRow> FailingRows(IReadOnlyList<PushRuns> pushes)
    {
        for (var start = 0; start < pushes.Count; start++)
        {
            if (pushes[start].Pass is not null)
            {
                continue;
            }

            var runs = new List<TestRun>();
            var end = start;
            while (end < pushes.Count && pushes[end].Pass is null)
            {
                runs.AddRange(pushes[end++].Runs);
            }

            var nextPass = end < pushes.Count ? pushes[end].Push : null;
            var isBetweenPasses = start > 0 && nextPass is not null;
            yield return new FailingRow(runs, end - start, nextPass, isBetweenPasses);
            start = end;
        }
    }

    private static bool IsChance(FailingRow row, FlakinessReport clear)
    {
        var symptoms = row.Runs.SelectMany(run => run.Symptoms);
        return row.Pushes < PushesOfABreakage &&
            symptoms.All(symptom => AreConvincing(clear.FlakesShowing(symptom))) &&
            clear.Rate.Runs * FlakeOdds.ChanceAtRate(clear.Rate.Value, row.Runs) >= MinExpectedRows;
    }

    private static FlakinessReport Report(List<Flake> found, int passes, List<Breakage> breakages)
    {
        var runs = passes + found.Count;
        var flakes = found.OrderBy(flake => flake.Run.Push.Order).ThenBy(flake => flake.Run.Push.Id).ToList();
        var symptoms = flakes
            .SelectMany(flake => flake.Run.Symptoms, (flake, symptom) => (Flake: flake, Symptom: symptom))
            .GroupBy(pair => pair.Symptom, pair => pair.Flake)
            .Select(group => new FlakySymptom(group.Key, [.. group], new Rate(group.Count(), runs)))
            .OrderByDescending(symptom => symptom.Flakes.Count);
        return new FlakinessReport(new Rate(flakes.Count, runs), flakes, [.. symptoms], breakages);
    }

    /// <summary>Pushes in a row on which the test ran and never passed.</summary>
    private sealed record FailingRow(List<TestRun> Runs, int Pushes, PushKey? NextPass, bool IsBetweenPasses);
}
