namespace Logherd.Analysis.History;

/// <summary>How a test has failed since it last passed.</summary>
/// <param name="LastPass">Null where it never passed in the history.</param>
/// <param name="Failures">The runs since then that show the symptom, oldest first.</param>
/// <param name="Latest">The last push that ran the test.</param>
internal sealed record Streak(TestRun? LastPass, IReadOnlyList<TestRun> Failures, PushRuns? Latest)
{
    /// <summary>
    /// Looks back from a push. A failure of another kind may hide the symptom, so only a pass ends a streak.
    /// </summary>
    public static Streak EndingAt(PushKey? end, IReadOnlyList<PushRuns> pushes, Symptom symptom)
    {
        var newestFirst = pushes.Reverse().SkipWhile(push => end is null || push.Push.IsAfter(end));
        var failures = new List<TestRun>();
        PushRuns? latest = null;
        foreach (var push in newestFirst)
        {
            latest ??= push;
            if (push.Pass is not null)
            {
                return new Streak(push.Pass, failures, latest);
            }

            failures.InsertRange(0, push.Runs.Where(run => run.Shows(symptom)));
        }

        return new Streak(null, failures, latest);
    }
}
