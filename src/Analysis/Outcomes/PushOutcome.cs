using Logherd.Analysis.Verdicts;
using static Logherd.Analysis.Wording;

namespace Logherd.Analysis.Outcomes;

/// <summary>
/// The one answer to whether a push is good. The gate, the pages, the badge and every message take it from here.
/// </summary>
/// <param name="Outcome">Whether the push may be merged. A failure that it did not cause is no obstacle.</param>
/// <param name="Reasons">All that keeps the gate closed, the most alarming first.</param>
/// <param name="BranchOutcome">Whether its branch is green at this push, whoever is to blame if it is not.</param>
internal sealed record PushOutcome(Outcome Outcome, IReadOnlyList<Reason> Reasons, Outcome BranchOutcome)
{
    private static readonly Outcome[] ByPrecedence =
        [Outcome.Failed, Outcome.Pending, Outcome.Incomplete, Outcome.Overridden];

    public static PushOutcome Decide(PushEvidence push)
    {
        var gaps = Gaps.Find(push)
            .Select(gap => gap with { Overridden = gap.Keys.All(push.Overridden.Contains) })
            .ToList();
        List<Reason> reasons = [.. BlockingFailures(push), .. gaps, .. AwaitedResults(push)];
        var found = reasons.Select(reason => reason.Outcome).ToHashSet();
        return new PushOutcome(
            ByPrecedence.FirstOrDefault(found.Contains, Outcome.Passed),
            [.. reasons.OrderBy(reason => reason.Overridden)],
            OfBranch(push, isComplete: gaps.Count == 0));
    }

    private static Outcome OfBranch(PushEvidence push, bool isComplete)
    {
        if (push.Failures.Any(failure => !failure.IsQuarantined && !failure.HasPassed))
        {
            return Outcome.Failed;
        }

        if (Unfinished(push).Any(job => job.Ending == JobEnding.Unfinished)
            || push.Jobs.Any(job => job.PendingLogs > 0))
        {
            return Outcome.Pending;
        }

        return isComplete && push.Jobs.Any(job => job.Ending is JobEnding.Passed or JobEnding.Failed)
            ? Outcome.Passed
            : Outcome.Incomplete;
    }

    private static IEnumerable<Reason> BlockingFailures(PushEvidence push) =>
        from failure in push.Failures
        where failure is { Blocks: true, Gap: null }
        group failure.Key by (failure.Verdict, IsOverridden: push.Overridden.Contains(failure.Key)) into keys
        orderby keys.Key.Verdict
        select Describe(keys.Key.Verdict, keys.Count()) with { Keys = [.. keys], Overridden = keys.Key.IsOverridden };

    private static Reason Describe(Verdict verdict, int count) => verdict == Verdict.New
        ? new(
            ReasonKind.NewFailures,
            $"This push has {Count(count, "new failure")}.",
            "Push a fix. A flake is excused once a rerun passes.")
        : new(
            ReasonKind.UnknownFailures,
            $"{Count(count, "failure")} could not be judged.",
            "Rerun what each one's evidence asks for, or push a fix.");

    /// <summary>An attempt whose machine died never ends, and need not once it has been run again.</summary>
    private static IEnumerable<JobEvidence> Unfinished(PushEvidence push) =>
        push.Jobs.Where(job => !job.IsFinished).ExceptBy(Reruns.FindReplaced(push.Jobs), job => job.Id);

    /// <summary>
    /// Even a gate inside a job waits for the other jobs that it relies on, since those may have died.
    /// </summary>
    private static bool IsAwaited(PushEvidence push, JobEvidence job)
    {
        var isReliedOn = job.Key.ShardCount is not null || push.Expectations.Any(each => each.Names(job.Key));
        return !push.IgnoresUnfinishedJobs || (isReliedOn && job.Key.Name != push.GateJob);
    }

    private static IEnumerable<Reason> AwaitedResults(PushEvidence push)
    {
        if (Unfinished(push).Count(job => IsAwaited(push, job)) is > 0 and var jobs)
        {
            var text = $"Still to come: {Count(jobs, "job")}.";
            yield return new(ReasonKind.UnfinishedJobs, text, "Wait, or cancel a job that will never end.");
        }

        if (push.Jobs.Sum(job => job.PendingLogs) is > 0 and var logs)
        {
            var text = $"Still to be read: {Count(logs, "log")}.";
            yield return new(ReasonKind.PendingLogs, text, "Wait for the server to read them.");
        }
    }
}
