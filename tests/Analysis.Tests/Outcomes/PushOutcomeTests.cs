using Logherd.Analysis.Outcomes;
using Logherd.Analysis.Verdicts;

namespace Logherd.Analysis.Tests;

public sealed class PushOutcomeTests
{
    private static readonly JobKey Unit = new("unit", Platform: null, Options: null);
    private static readonly JobEvidence Ran = new(Unit, "1", JobEnding.Ran, "success");
    private static readonly JobEvidence Cancelled = new(Unit, "2", JobEnding.NoResult, "usercancel");
    private static readonly JobEvidence Running = new(
        Unit with { Name = "lint" }, "3", JobEnding.Unfinished, "unknown");

    [Fact]
    public void APushWithoutJobsIsIncomplete() => Assert.Equal(Outcome.Incomplete, Decide([]).Outcome);

    [Fact]
    public void ANewFailureFailsThePushWhileOtherJobsRun() =>
        Assert.Equal(Outcome.Failed, Decide([Ran, Running], new FailureEvidence(Unit, Verdict.New)).Outcome);

    [Fact]
    public void AnInheritedFailureOpensTheGateOnARedBranch()
    {
        var decision = Decide([Ran], new FailureEvidence(Unit, Verdict.Inherited));

        Assert.Equal((Outcome.Passed, Outcome.Failed), (decision.Outcome, decision.BranchOutcome));
    }

    [Fact]
    public void AQuarantinedFailureLeavesTheBranchGreen()
    {
        var decision = Decide([Ran], new FailureEvidence(Unit, Verdict.New) { IsQuarantined = true });

        Assert.Equal((Outcome.Passed, Outcome.Passed), (decision.Outcome, decision.BranchOutcome));
    }

    [Fact]
    public void ACancelledJobLeavesThePushIncomplete() => Assert.Equal(Outcome.Incomplete, Decide([Cancelled]).Outcome);

    [Fact]
    public void ARerunMakesUpForACancelledJob() => Assert.Equal(Outcome.Passed, Decide([Cancelled, Ran]).Outcome);

    [Fact]
    public void AnUnreadLogKeepsThePushPending() =>
        Assert.Equal(Outcome.Pending, Decide([Ran with { PendingLogs = 1 }]).Outcome);

    private static PushOutcome Decide(JobEvidence[] jobs, params FailureEvidence[] failures) =>
        PushOutcome.Decide(new PushEvidence(jobs, failures));
}
