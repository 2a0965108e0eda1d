namespace Logherd.Analysis.Comparison;

/// <summary>How a test ended. Where it ran more than once, the highest of these stands for all of its runs.</summary>
internal enum ComparedOutcome
{
    Skipped,
    Failed,
    Passed,
}

internal enum ChangeKind
{
    NewlyFailing,
    StillFailing,
    Fixed,
    Added,
    Gone,
    NewlySkipped,
    Slower,
}

/// <summary>One run of a test on one side of a comparison.</summary>
/// <typeparam name="TKey">A test's id, with its platform when pushes are compared.</typeparam>
internal readonly record struct ComparedResult<TKey>(
    TKey Test, long JobId, ComparedOutcome Outcome, double? DurationMs);

/// <summary>How one test differs. A side is null where the test is absent.</summary>
internal sealed record TestChange<TKey>(
    ChangeKind Kind, TKey Test, ComparedResult<TKey>? Before, ComparedResult<TKey>? After);

internal static class ResultComparison
{
    // Two single measurements are noisy, so only a large difference counts.
    private const double MinSlowdownRatio = 1.5;
    private const double MinSlowdownMs = 100;

    /// <summary>
    /// Lists the differences by kind, the greatest slowdown first. A test that is added and fails is listed as both
    /// added and newly failing.
    /// </summary>
    public static IReadOnlyList<TestChange<TKey>> Compare<TKey>(
        IEnumerable<ComparedResult<TKey>> before, IEnumerable<ComparedResult<TKey>> after)
        where TKey : notnull
    {
        var remaining = OnePerTest(before).ToDictionary(result => result.Test);
        var changes = new List<TestChange<TKey>>();
        foreach (var now in OnePerTest(after))
        {
            ComparedResult<TKey>? then = remaining.Remove(now.Test, out var found) ? found : null;
            if (then is null)
            {
                changes.Add(new(ChangeKind.Added, now.Test, null, now));
            }

            if (KindOfChange(then, now) is { } kind)
            {
                changes.Add(new(kind, now.Test, then, now));
            }
        }

        changes.AddRange(remaining.Values.Select(gone => new TestChange<TKey>(ChangeKind.Gone, gone.Test, gone, null)));
        return [.. changes.OrderBy(change => change.Kind).ThenByDescending(TimeLost)];
    }

    private static double? TimeLost<TKey>(TestChange<TKey> change) =>
        change.Kind == ChangeKind.Slower ? change.After?.DurationMs - change.Before?.DurationMs : null;

    private static ChangeKind? KindOfChange<TKey>(ComparedResult<TKey>? before, ComparedResult<TKey> after) =>
        (before?.Outcome, after.Outcome) switch
        {
            (ComparedOutcome.Failed, ComparedOutcome.Failed) => ChangeKind.StillFailing,
            (_, ComparedOutcome.Failed) => ChangeKind.NewlyFailing,
            (ComparedOutcome.Failed, ComparedOutcome.Passed) => ChangeKind.Fixed,
            (ComparedOutcome.Failed or ComparedOutcome.Passed, ComparedOutcome.Skipped) => ChangeKind.NewlySkipped,
            (ComparedOutcome.Passed, _) when IsSlower(before?.DurationMs, after.DurationMs) => ChangeKind.Slower,
            _ => null,
        };

    private static bool IsSlower(double? before, double? after) =>
        after >= before * MinSlowdownRatio && after - before >= MinSlowdownMs;

    /// <summary>Of a test's runs with its best outcome, keeps the one of middle duration.</summary>
    private static IEnumerable<ComparedResult<TKey>> OnePerTest<TKey>(IEnumerable<ComparedResult<TKey>> results)
    {
        foreach (var runs in results.GroupBy(result => result.Test))
        {
            var best = runs.Max(run => run.Outcome);
            var timed = runs.Where(run => run.Outcome == best && run.DurationMs is not null).ToList();
            timed.Sort((left, right) => Nullable.Compare(left.DurationMs, right.DurationMs));
            yield return timed.Count > 0 ? timed[(timed.Count - 1) / 2] : runs.First(run => run.Outcome == best);
        }
    }
}
