using Logherd.Analysis.Flakes;
using Logherd.Analysis.History;

namespace Logherd.Analysis.Verdicts;

/// <summary>
/// Where a breakage began: after <paramref name="LastGood"/>, and no later than <paramref name="FirstBad"/>.
/// </summary>
/// <param name="LastGood">The last pass. Null where the history holds none, which leaves the range open.</param>
/// <param name="FirstFailure">The first run to show the symptom, and so the likeliest end of the range.</param>
/// <param name="FirstBad">The run by which flakes no longer explain the failures, or else the last failure.</param>
/// <param name="MayBeFlake">Flakes could explain all of the failures, so there may be no culprit.</param>
internal sealed record CulpritRange(TestRun? LastGood, TestRun FirstFailure, TestRun FirstBad, bool MayBeFlake)
{
    private const double MaxChanceOfFlakes = 0.01;

    /// <summary>
    /// Traces a symptom back from a push. Null unless the test showed it there and never passed there.
    /// </summary>
    /// <param name="runs">One test on one platform, along the branch that leads to the push, in any order.</param>
    /// <param name="push">A push on which the test is broken.</param>
    /// <param name="symptom">The way in which it fails.</param>
    public static CulpritRange? Find(IEnumerable<TestRun> runs, PushKey push, Symptom symptom)
    {
        var pushes = PushRuns.InOrder(runs);
        var streak = Streak.EndingAt(push, pushes, symptom);
        if (streak.Failures.Count == 0 || streak.Failures[^1].Push.Id != push.Id)
        {
            return null;
        }

        var flakiness = Flakiness.Measure(pushes);
        var flakes = flakiness.FlakesShowing(symptom).Count(flake => !streak.Failures.Contains(flake.Run));
        var chances = new FlakeOdds(flakes, flakiness.Rate.Runs).ChanceOfFailing(streak.Failures);
        var needed = Array.FindIndex(chances, chance => chance <= MaxChanceOfFlakes);
        var firstBad = needed < 0 ? streak.Failures[^1] : streak.Failures[needed - 1];
        return new CulpritRange(streak.LastPass, streak.Failures[0], firstBad, MayBeFlake: needed < 0);
    }

    public bool Holds(PushKey push) =>
        (LastGood is null || push.IsAfter(LastGood.Push)) && !push.IsAfter(FirstBad.Push);

    /// <summary>
    /// Those of the branch's pushes that may be the cause, oldest first, whether they ran the test or not.
    /// </summary>
    public IReadOnlyList<PushKey> Suspects(IEnumerable<PushKey> branch) =>
        [.. branch.Where(Holds).OrderBy(push => push.Order).ThenBy(push => push.Id)];

    /// <summary>The push on which a run would halve the range. Null when a single suspect is left.</summary>
    public PushKey? NextToRun(IEnumerable<PushKey> branch)
    {
        var suspects = Suspects(branch);
        return suspects.Count < 2 ? null : suspects[(suspects.Count / 2) - 1];
    }
}
