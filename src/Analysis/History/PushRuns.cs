using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.History;

/// <summary>The runs of one test on one push and platform.</summary>
internal sealed record PushRuns(PushKey Push, List<TestRun> Runs)
{
    /// <summary>A run which shows that the test can pass on this push.</summary>
    public TestRun? Pass { get; private set; }

    /// <summary>
    /// Groups runs in push order, without those that the machine spoiled: they say nothing of the code.
    /// </summary>
    public static List<PushRuns> InOrder(IEnumerable<TestRun> runs)
    {
        var ordered = runs.Where(run => !IsSpoiled(run)).ToList();
        ordered.Sort(Compare);

        var pushes = new List<PushRuns>(ordered.Count);
        foreach (var run in ordered)
        {
            if (pushes.Count == 0 || pushes[^1].Push.Id != run.Push.Id)
            {
                pushes.Add(new PushRuns(run.Push, []));
            }

            pushes[^1].Runs.Add(run);
            if (run.Passed || run.PassedOnRetry)
            {
                pushes[^1].Pass ??= run;
            }
        }

        return pushes;
    }

    private static bool IsSpoiled(TestRun run) =>
        !run.Passed && !run.PassedOnRetry &&
        run.Failures.Any(failure => failure.Signature.Kind == SignatureKind.Infrastructure) &&
        run.Failures.All(failure => failure.Signature.Kind != SignatureKind.Specific);

    private static int Compare(TestRun left, TestRun right)
    {
        if (left.Push.Id == right.Push.Id)
        {
            return left.JobId.CompareTo(right.JobId);
        }

        return left.Push.IsAfter(right.Push) ? 1 : -1;
    }
}
