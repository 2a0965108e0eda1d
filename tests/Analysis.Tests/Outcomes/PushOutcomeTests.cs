using Logherd.Analysis.Outcomes;
using Logherd.Analysis.Verdicts;

namespace Logherd.Analysis.Tests;

public sealed class PushOutcomeTests
{
    private static readonly JobKey Unit = new("unit", Platform: null, Options: null);

    private long _lastId;

    [Fact]
    public void APushWithoutJobsIsIncomplete() => AssertClosedBy(ReasonKind.NoJobs, Push());

    [Fact]
    public void APushThatOnlyUploadedPicturesIsIncomplete() =>
        AssertClosedBy(ReasonKind.NoJobs, Push(Job(JobEnding.NothingToRun)));

    [Fact]
    public void ANewFailureFailsThePushWhileOtherJobsRun() =>
        Assert.Equal(Outcome.Failed, Decide(Failing(Verdict.New, Job(JobEnding.Unfinished))).Outcome);

    [Fact]
    public void AnInheritedFailureOpensTheGateOnARedBranch()
    {
        var decision = Decide(Failing(Verdict.Inherited));

        Assert.Equal((Outcome.Passed, Outcome.Failed), (decision.Outcome, decision.BranchOutcome));
    }

    [Fact]
    public void AQuarantinedFailureLeavesTheBranchGreen()
    {
        var push = Failing(Verdict.New);

        var decision = Decide(push with { Failures = [push.Failures[0] with { IsQuarantined = true }] });

        Assert.Equal((Outcome.Passed, Outcome.Passed), (decision.Outcome, decision.BranchOutcome));
    }

    [Fact]
    public void AnUnreadLogKeepsThePushPending() =>
        Assert.Equal(Outcome.Pending, Decide(Push(Job(JobEnding.Passed) with { PendingLogs = 1 })).Outcome);

    [Fact]
    public void ALaterAttemptMakesUpForACrashWhicheverArrivesFirst() =>
        AssertOpen(Push(Job(JobEnding.Passed, attempt: 2), Job(JobEnding.Crashed)));

    [Fact]
    public void ALaterRunMakesUpForACancelledOne() =>
        AssertOpen(
            Push(Job(JobEnding.Passed) with { Run = "10" }, Job(JobEnding.NoResult, attempt: 3) with { Run = "9" }));

    [Fact]
    public void AnEarlierAttemptDoesNotMakeUpForACrash() =>
        AssertClosedBy(ReasonKind.Crashed, Push(Job(JobEnding.Crashed, attempt: 2), Job(JobEnding.Passed)));

    [Fact]
    public void ASiblingDoesNotMakeUpForACrash() =>
        AssertClosedBy(ReasonKind.Crashed, Push(Job(JobEnding.Crashed), Job(JobEnding.Passed)));

    [Fact]
    public void ARerunOfOneOfTwoSiblingsDoesNotMakeUpForACrash() =>
        AssertClosedBy(
            ReasonKind.Crashed, Push(Job(JobEnding.Crashed), Job(JobEnding.Passed), Job(JobEnding.Passed, attempt: 2)));

    [Fact]
    public void AnotherWorkflowDoesNotMakeUpForACancelledJob() => AssertClosedBy(
        ReasonKind.NoResult,
        Push(Job(JobEnding.NoResult), Job(JobEnding.Passed, attempt: 2, Unit with { Workflow = "nightly" })));

    [Fact]
    public void ARunOnOtherCodeDoesNotMakeUpForACancelledJob() =>
        AssertClosedBy(ReasonKind.NoResult,
            Push(Job(JobEnding.NoResult) with { Code = "merge" }, Job(JobEnding.Passed, attempt: 2)));

    [Fact]
    public void WithoutNumbersAnyRunMakesUpForACancelledJob() =>
        AssertOpen(Push(Job(JobEnding.Passed, attempt: null), Job(JobEnding.NoResult, attempt: null)));

    [Fact]
    public void AnAttemptThatNeverEndsIsNotAwaitedOnceItWasRunAgain() =>
        AssertOpen(Push(Job(JobEnding.Unfinished), Job(JobEnding.Passed, attempt: 2)));

    [Theory]
    [InlineData("gate", "pending")]
    [InlineData("unit", "passed")]
    public void AGateInsideAJobWaitsForTheOtherJobsThatItExpects(string gateJob, string outcome)
    {
        var push = Needing("unit", "failure", Push(Job(JobEnding.Unfinished)));

        var decision = Decide(push with { IgnoresUnfinishedJobs = true, GateJob = gateJob });

        Assert.Equal(outcome, $"{decision.Outcome}".ToLowerInvariant());
    }

    [Fact]
    public void MissingShardsAreNamed() => Assert.Equal(
        "Of the 4 shards of unit, 2, 4 have not reported.",
        Assert.Single(Decide(Push(Shard(1, 4), Shard(3, 4))).Reasons).Text);

    [Fact]
    public void ShardsOfDifferentAttemptsMakeAWhole() =>
        AssertOpen(Push(Shard(1, 2), Shard(2, 2) with { Attempt = 2 }));

    [Fact]
    public void ANewerMergeTakesThePlaceOfAnOlderOneThatArrivesLater()
    {
        JobEvidence[] jobs =
        [
            Job(JobEnding.Passed) with { Code = "new", Run = "8" },
            Job(JobEnding.Failed, attempt: 2) with { Code = "old", Run = "7" },
            Job(JobEnding.Failed) with { Run = "6" },
        ];

        Assert.Equal([jobs[1]], Reruns.OnOldMerges(jobs));
    }

    [Fact]
    public void TheNewestMergeHasToRunWhatTheOldOneRan() => AssertClosedBy(
        ReasonKind.MissingJob,
        Push(Job(JobEnding.Passed) with { Code = "new" }) with
        {
            OnOldMerges = [Job(JobEnding.Passed, key: Unit with { Name = "e2e" }) with { Code = "old" }],
        });

    [Fact]
    public void AnExpectedJobHasToReportOnTheGatesOwnMerge() => AssertClosedBy(
        ReasonKind.MissingJob,
        Push(
            Job(
                JobEnding.Passed)) with
        { Expectations = [new(["unit"], new Dictionary<string, string>()) { Tested = "merge" }] });

    [Theory]
    [InlineData("unit", "failure")]
    [InlineData("unit", "cancelled")]
    [InlineData("lint", "failure")]
    [InlineData("lint", "skipped")]
    public void ANeededJobThatDidNotSucceedHasToSayWhy(string job, string result) =>
        AssertClosedBy(ReasonKind.MissingJob, Needing(job, result, Push(Job(JobEnding.Passed))));

    [Fact]
    public void ANeededJobThatSucceededNeedNotReport() =>
        AssertOpen(Needing("lint", "success", Push(Job(JobEnding.Passed))));

    [Fact]
    public void ANeededJobThatReportsOnTheBaseHasToReport() => AssertClosedBy(
        ReasonKind.MissingJob,
        Needing("e2e", "success",
            Push(Job(JobEnding.Passed))) with
        { BaseJobs = [Job(JobEnding.Passed, key: Unit with { Name = "e2e" })] });

    [Fact]
    public void AnInheritedFailureExplainsANeededJobsFailure() =>
        AssertOpen(Needing("unit", "failure", Failing(Verdict.Inherited)));

    [Fact]
    public void AnInheritedFailureDoesNotSpeakForALegThatNeverReported() => AssertClosedBy(
        ReasonKind.MissingJob,
        Needing("unit", "failure", Failing(
            Verdict.Inherited)) with
        { BaseJobs = [Job(JobEnding.Passed, key: Unit with { Options = "arm" })] });

    [Fact]
    public void AnOverrideOpensTheGate() =>
        Assert.Equal(Outcome.Overridden, Decide(Overriding(Failing(Verdict.New))).Outcome);

    [Fact]
    public void AnOverrideDoesNotCoverALaterCrashOfTheSameJob()
    {
        var push = Overriding(Push(Job(JobEnding.Crashed)));

        AssertClosedBy(ReasonKind.Crashed, push with { Jobs = [.. push.Jobs, Job(JobEnding.Crashed, attempt: 2)] });
    }

    [Fact]
    public void AnOverrideDoesNotCoverWaiting() =>
        Assert.Equal(Outcome.Pending, Decide(Overriding(Failing(Verdict.New, Job(JobEnding.Unfinished)))).Outcome);

    private static PushOutcome Decide(PushEvidence push) => PushOutcome.Decide(push);

    private static PushEvidence Push(params JobEvidence[] jobs) => new(jobs, []);

    private static PushEvidence Needing(string job, string result, PushEvidence push) =>
        push with { Expectations = [new([], new Dictionary<string, string> { [job] = result })] };

    private static PushEvidence Overriding(PushEvidence push) =>
        push with { Overridden = Decide(push).Reasons.SelectMany(reason => reason.Keys).ToHashSet() };

    private static void AssertOpen(PushEvidence push) =>
        Assert.Equal((Outcome.Passed, 0), (Decide(push).Outcome, Decide(push).Reasons.Count));

    private static void AssertClosedBy(ReasonKind kind, PushEvidence push) =>
        Assert.Equal((Outcome.Incomplete, kind), (Decide(push).Outcome, Assert.Single(Decide(push).Reasons).Kind));

    private JobEvidence Job(JobEnding ending, long? attempt = 1, JobKey? key = null) =>
        new(++_lastId, $"job-{_lastId}", key ?? Unit, ending, "result") { Attempt = attempt };

    private JobEvidence Shard(int index, int count) =>
        Job(JobEnding.Passed, key: Unit with { ShardIndex = index, ShardCount = count });

    private PushEvidence Failing(Verdict verdict, params JobEvidence[] others)
    {
        var job = Job(JobEnding.Failed);
        return new([job, .. others], [new FailureEvidence(job, verdict, "a failure")]);
    }
}
