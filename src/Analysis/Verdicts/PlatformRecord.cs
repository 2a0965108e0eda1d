using Logherd.Analysis.Flakes;
using Logherd.Analysis.History;

namespace Logherd.Analysis.Verdicts;

/// <summary>A test's history on one platform, split into the judged push and the rest.</summary>
internal sealed class PlatformRecord
{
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

    public SymptomRecord Of(Symptom symptom)
    {
        var streak = Streak.EndingAt(_case.Baseline, _pushes.Value, symptom);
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
        var standing = History.SkippedOnBaseline ? streak with { Failures = [] } : streak;
        return new SymptomRecord(this, own, standing, flakes, ranOnBaseline)
        {
            FailureBetween = _between.SelectMany(push => push.Runs).FirstOrDefault(run => run.Shows(symptom)),
            PassAfterBase = afterBase?.Pass,
            FailureAfterBase = afterBase?.Pass is null ? afterBase?.Runs.Find(run => run.Shows(symptom)) : null,
        };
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
}
