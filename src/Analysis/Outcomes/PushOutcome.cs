using Logherd.Analysis.Verdicts;
using static Logherd.Analysis.Wording;

namespace Logherd.Analysis.Outcomes;

/// <summary>The one answer to whether a push is good. The gate, the pages, the badge and every message take it from here.</summary>
/// <param name="Outcome">Whether the push may be merged, which a failure that it did not cause does not prevent.</param>
/// <param name="Reasons">All that keeps the gate closed, the most alarming first.</param>
/// <param name="BranchOutcome">Whether its branch is green at this push, whoever is to blame if it is not.</param>
internal sealed record PushOutcome(Outcome Outcome, IReadOnlyList<Reason> Reasons, Outcome BranchOutcome)
{
    public static PushOutcome Decide(PushEvidence push)
    {
        List<Reason> failed = [.. BlockingFailures(push)];
        List<Reason> missing = [.. MissingResults(push)];
        List<Reason> awaited = [.. AwaitedResults(push)];
        var outcome = failed.Count > 0 ? Outcome.Failed
            : awaited.Count > 0 ? Outcome.Pending
            : missing.Count > 0 ? Outcome.Incomplete
            : Outcome.Passed;
        return new PushOutcome(outcome, [.. failed, .. missing, .. awaited], OfBranch(push, isComplete: missing.Count == 0));
    }

    private static Outcome OfBranch(PushEvidence push, bool isComplete)
    {
        if (push.Failures.Any(failure => !failure.IsQuarantined && !failure.HasPassed))
        {
            return Outcome.Failed;
        }

        if (push.Jobs.Any(job => job.Ending == JobEnding.Unfinished || job.PendingLogs > 0))
        {
            return Outcome.Pending;
        }

        return isComplete && push.Jobs.Any(job => job.Ending == JobEnding.Ran) ? Outcome.Passed : Outcome.Incomplete;
    }

    private static IEnumerable<Reason> BlockingFailures(PushEvidence push)
    {
        var blocking = push.Failures.Where(failure => failure.BlocksGate).ToLookup(failure => failure.Verdict);
        if (blocking[Verdict.New].Count() is > 0 and var fresh)
        {
            yield return new(ReasonKind.NewFailures, $"This push has {Count(fresh, "new failure")}.", "Push a fix.");
        }

        if (blocking[Verdict.Unknown].Count() is > 0 and var unknown)
        {
            yield return new(
                ReasonKind.UnknownFailures,
                $"{Count(unknown, "failure")} could not be judged.",
                "Rerun what the evidence asks for, or push a fix.");
        }
    }

    private static IEnumerable<Reason> MissingResults(PushEvidence push)
    {
        if (push.ResultsExpired)
        {
            yield return new(
                ReasonKind.ResultsExpired, "The results of this push have expired, so it cannot be judged.", "Push again.");
        }
        else if (push.Jobs.Count == 0)
        {
            yield return new(ReasonKind.NoJobs, "No job has reported yet.", "Send the results of a job.");
        }

        var cutShort = push.Jobs.GroupBy(job => job.Key).Where(runs => runs.All(run => run.Ending == JobEnding.NoResult));
        foreach (var job in cutShort.Select(runs => runs.Last()))
        {
            var name = job.Key.Name == "" ? "a job" : job.Key.Name;
            yield return new(ReasonKind.NoResult, $"There is no result from {name} ({job.Result}).", "Run it again.");
        }
    }

    private static IEnumerable<Reason> AwaitedResults(PushEvidence push)
    {
        if (!push.IgnoresUnfinishedJobs && push.Jobs.Count(job => !job.IsFinished) is > 0 and var jobs)
        {
            yield return new(ReasonKind.UnfinishedJobs, $"Still to come: {Count(jobs, "job")}.", "Wait.");
        }

        if (push.Jobs.Sum(job => job.PendingLogs) is > 0 and var logs)
        {
            yield return new(ReasonKind.PendingLogs, $"Still to be read: {Count(logs, "log")}.", "Wait.");
        }
    }
}
