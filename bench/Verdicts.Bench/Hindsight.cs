namespace Logherd.Verdicts.Bench;

internal enum Truth
{
    /// <summary>One failure, with three passes on either side.</summary>
    Transient,

    /// <summary>The first of five or more failures in a row, after three passes.</summary>
    Breakage,

    /// <summary>A later failure of such a row, on a later revision.</summary>
    Standing,
}

/// <summary>A failure of a test in the job at some index, and what it turned out to be.</summary>
internal sealed record Label(int Job, string Test, Truth Truth);

/// <summary>Sorts the clear cases among a history's failures by what the test did before and afterwards.</summary>
internal static class Hindsight
{
    private const int UnscoredRunsOfAJob = 30;
    private const int QuietRuns = 3;
    private const int RunsOfABreakage = 5;

    public static IEnumerable<Label> Label(List<RecordedJob> jobs)
    {
        foreach (var kind in jobs.Index().GroupBy(job => (job.Item.Name, job.Item.Platform)))
        {
            var scored = kind.Skip(UnscoredRunsOfAJob).Select(job => job.Index).ToHashSet();
            var labels = kind
                .SelectMany(
                    job => job.Item.Tests.Where(test => test.Value.Ran),
                    (job, test) => (Test: test.Key, Run: new Run(job.Index, job.Item.Revision, test.Value.Passed)))
                .GroupBy(each => each.Test, each => each.Run)
                .SelectMany(test => LabelTest(test.Key, [.. test]));
            foreach (var label in labels.Where(label => scored.Contains(label.Job)))
            {
                yield return label;
            }
        }
    }

    private static IEnumerable<Label> LabelTest(string test, List<Run> runs)
    {
        var passing = runs.Where(run => run.Passed).Select(run => run.Revision).ToHashSet();
        for (var start = 0; start < runs.Count; start++)
        {
            var row = runs.Skip(start).TakeWhile(run => !run.Passed).ToList();
            var followsPasses = AllPass(start - QuietRuns);
            if (row.Count == 1 && followsPasses && AllPass(start + 1))
            {
                yield return new Label(row[0].Job, test, Truth.Transient);
            }

            foreach (var run in row.Where(run => row.Count >= RunsOfABreakage && !passing.Contains(run.Revision)))
            {
                if (run.Revision != row[0].Revision)
                {
                    yield return new Label(run.Job, test, Truth.Standing);
                }
                else if (run == row[0] && followsPasses)
                {
                    yield return new Label(run.Job, test, Truth.Breakage);
                }
            }

            start += row.Count;
        }

        bool AllPass(int from) =>
            from >= 0 && from + QuietRuns <= runs.Count && runs.GetRange(from, QuietRuns).TrueForAll(run => run.Passed);
    }

    private sealed record Run(int Job, string Revision, bool Passed);
}
