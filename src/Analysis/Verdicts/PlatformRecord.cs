using Logherd.Analysis.Flakes;
using Logherd.Analysis.History;

namespace Logherd.Analysis.Verdicts;

/// <summary>A test's history on one platform, split into the judged push and the rest.</summary>
internal sealed class PlatformRecord
{
    // One failed job after a pass is just a flake.
    private const int MinJobsOfARelapse = 2;

    private readonly FailureCase _case;
    private readonly List<PushRuns> _between;
    private readonly Lazy<List<PushRuns>> _pushes;
    private readonly Lazy<FlakinessReport> _flakiness;

    public PlatformRecord(FailureCase failureCase, TestHistory history)
    {
        _case = failureCase;
        History = history;
        OwnRuns = [.. history.Runs.Where(IsOwn).OrderBy(run => run.JobId)];
        OwnPass = OwnRuns.FirstOrDefault(run => run.Passed || run.PassedOnRetry);

        // Many verdicts follow from the push's own runs, and never need these.
        var onBaselineBranch = history.Runs.Where(run => !IsBetween(run) && !(failureCase.IsBranch && IsOwn(run)));
        _between = failureCase.Between.Count == 0 ? [] : PushRuns.InOrder(history.Runs.Where(IsBetween));
        _pushes = new(() => PushRuns.InOrder(onBaselineBranch));
        _flakiness = new(() => Flakiness.Measure(_pushes.Value));
    }

    public TestHistory History { get; }

    public IReadOnlyList<TestRun> OwnRuns { get; }

    public TestRun? OwnPass { get; }

    public FlakinessReport Flakes => _flakiness.Value;

    /// <summary>In how many ways it has flaked just once. The more there are, the likelier is yet another.</summary>
    public int OneOffFlakes => Flakes.Symptoms.Count(flaky => flaky.Flakes is [var only] && !IsOwn(only.Run));

    public SymptomRecord Of(Symptom symptom)
    {
        var streak = WithRelapse(Streak.EndingAt(_case.Baseline, _pushes.Value, symptom), symptom);
        var own = OwnRuns.Where(run => run.Shows(symptom)).ToList();

        // The failures in question are no evidence for themselves.
        var flakes = Flakes.FlakesShowing(symptom)
            .Where(flake => !IsOwn(flake.Run) && !streak.Failures.Contains(flake.Run))
            .ToList();
        var ranOnBaseline = streak.Latest is not null && streak.Latest.Push.Id == _case.Baseline?.Id;
        var afterBase = ranOnBaseline ? null : FirstAfterBase();

        if (_between.FindLast(push => push.Pass is not null) is { } mended)
        {
            return new SymptomRecord(this, own, new Streak(mended.Pass, [], mended), flakes, RanOnBaseline: true);
        }

        // Whoever turns a disabled test on again answers for it, however it failed before it was disabled.
        var wasDisabled = History.Skips.Contains(_case.Baseline) && (_case.IsBranch || !IsSkippedOffAndOn());
        var standing = wasDisabled ? streak with { Failures = [] } : streak;
        return new SymptomRecord(this, own, standing, flakes, ranOnBaseline)
        {
            FailureBetween = _between.SelectMany(push => push.Runs).FirstOrDefault(run => run.Shows(symptom)),
            PassAfterBase = afterBase?.Pass,
            FailureAfterBase = afterBase?.Pass is null ? afterBase?.Runs.Find(run => run.Shows(symptom)) : null,
        };
    }

    /// <summary>
    /// The same code can pass and then fail job after job, when something that it depends on has changed. The breakage
    /// then began on the push of the last pass.
    /// </summary>
    private Streak WithRelapse(Streak streak, Symptom symptom)
    {
        if (streak.LastPass is not { } pass)
        {
            return streak;
        }

        var runs = _pushes.Value.FindLast(push => push.Push.Id == pass.Push.Id)!.Runs;
        var lastPassingJob = runs.Where(run => run.Passed || run.PassedOnRetry).Max(run => run.JobId);
        var since = runs.FindAll(run => run.JobId > lastPassingJob && run.Shows(symptom));
        var isRelapse = since.DistinctBy(run => run.JobId).Count() >= MinJobsOfARelapse;
        return isRelapse ? streak with { Failures = [.. since, .. streak.Failures] } : streak;
    }

    /// <summary>
    /// A test that has been skipped before and came back is skipped by circumstance, such as an earlier test's failure
    /// or a missing device. Nobody turned it on again.
    /// </summary>
    private bool IsSkippedOffAndOn()
    {
        var ran = _pushes.Value.Select(push => push.Push).Where(push => _case.Baseline!.IsAfter(push)).ToList();
        return History.Skips.Except(ran).Any(skip => ran.Count > 0 && skip.IsAfter(ran[0]) && ran[^1].IsAfter(skip));
    }

    /// <summary>
    /// What follows a branch's base has the base's changes and none of the branch's, so it can speak for it.
    /// </summary>
    private PushRuns? FirstAfterBase() => _case is { IsBranch: true, Baseline: { } basePush }
        ? _pushes.Value.Find(push => push.Push.IsAfter(basePush))
        : null;

    private bool IsBetween(TestRun run) => _case.Between.Any(push => push.Id == run.Push.Id);

    private bool IsOwn(TestRun run) => run.Push.Id == _case.Push.Id;
}

/// <summary>What one platform has seen of one symptom.</summary>
/// <param name="Platform">The whole record of that platform.</param>
/// <param name="Own">The runs of the judged push that show it.</param>
/// <param name="Streak">How the test stood at the baseline.</param>
/// <param name="Flakes">Its flakes on other pushes.</param>
/// <param name="RanOnBaseline">False where the test was skipped there, or its job has not finished.</param>
internal sealed record SymptomRecord(
    PlatformRecord Platform,
    IReadOnlyList<TestRun> Own,
    Streak Streak,
    IReadOnlyList<Flake> Flakes,
    bool RanOnBaseline)
{
    /// <summary>The first run to show the symptom between the baseline and the judged push.</summary>
    public TestRun? FailureBetween { get; init; }

    /// <summary>For a base without a result: the next run on its line, if that passed.</summary>
    public TestRun? PassAfterBase { get; init; }

    /// <summary>Likewise, if that run showed the symptom.</summary>
    public TestRun? FailureAfterBase { get; init; }

    /// <summary>The base has no result, but the test passed on either side of it.</summary>
    public bool PassedAroundBase => PassAfterBase is not null && Streak.Latest?.Pass is not null;

    public bool FailedOnBaseline =>
        RanOnBaseline && Streak.Failures.Count > 0 && Streak.Failures[^1].Push.Id == Streak.Latest!.Push.Id;

    public string Name => Platform.History.Platform;

    public int Runs => Platform.Flakes.Rate.Runs;

    public bool FailsThroughout => Own.Count > 0 && Platform.OwnPass is null;

    /// <summary>It failed on each of several tries, which none of its flakes did.</summary>
    public bool OutlastsItsFlakes
    {
        get
        {
            // Flakes that were never tried again do not show what a rerun of the job would have done.
            var triesInAJob = Own.CountBy(run => run.JobId).Max(job => job.Value);
            if (triesInAJob == 1 && (Own.Count == 1 || Flakes.Any(flake => flake.Proof == FlakeProof.Scattered)))
            {
                return false;
            }

            var failedAsOften = Flakes
                .CountBy(flake => flake.Run.Push.Id)
                .Any(push => push.Value >= Math.Max(triesInAJob, 2));
            var usedUpItsRetries = Flakes
                .Where(flake => flake.Proof != FlakeProof.PassedOnRetry)
                .CountBy(flake => flake.Run.JobId)
                .Any(job => job.Value > 1);
            return !failedAsOften && !usedUpItsRetries;
        }
    }
}
