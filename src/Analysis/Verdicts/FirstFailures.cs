using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.Verdicts;

/// <summary>A failure of any test that the runner did not forgive.</summary>
internal readonly record struct PastFailure(PushKey Push, long TestId, Signature Signature);

/// <summary>What became of the failures that a branch had not seen before. A push counts once on each side.</summary>
/// <param name="Pushes">The stretch of pushes that was looked at.</param>
/// <param name="Lasting">Those that began one, with the test still failing on the next push to run it.</param>
/// <param name="Transient">Those with one that was gone by the next run.</param>
internal readonly record struct BranchRecord(int Pushes, int Lasting, int Transient);

/// <summary>
/// A bounded sample of the times that a test of a branch failed in a way in which it had not failed before.
/// </summary>
internal sealed class FirstFailures
{
    /// <summary>The latest failures to choose from.</summary>
    public const int MaxFailures = 5000;

    /// <summary>Up to this many pushes, each one counts, and learning from them is quick.</summary>
    public const int ShortHistory = 100;

    private const int MaxPushes = 60;

    // How far to look for the test's run before a failure, and for the one after it.
    private const int NearbyPushes = 10;

    private readonly List<IGrouping<PushKey, PastFailure>> _sample;
    private readonly int _pushes;

    /// <param name="failures">Those of the pushes, in any order.</param>
    /// <param name="pushes">The branch up to the baseline, oldest first.</param>
    /// <param name="isCut">Older failures were left out.</param>
    public FirstFailures(IEnumerable<PastFailure> failures, IReadOnlyList<PushKey> pushes, bool isCut)
    {
        var firsts = failures
            .OrderBy(failure => failure.Push.Order)
            .DistinctBy(failure => (failure.TestId, failure.Signature))
            .GroupBy(failure => failure.Push)
            .ToList();
        _sample = [.. firsts.TakeLast(MaxPushes).SelectMany(ChooseTwo).GroupBy(failure => failure.Push)];
        var isWhole = _sample.Count == 0 || (!isCut && firsts.Count <= MaxPushes);
        _pushes = isWhole ? pushes.Count : pushes.Count(push => !_sample[0].Key.IsAfter(push));
        Stretch = [.. pushes.TakeLast(_pushes + NearbyPushes)];
    }

    /// <summary>The pushes whose runs tell what became of the sample.</summary>
    public IReadOnlyList<PushKey> Stretch { get; }

    public IReadOnlyList<long> TestIds =>
        [.. _sample.SelectMany(push => push).Select(failure => failure.TestId).Distinct()];

    /// <summary>
    /// The pushes of a branch to learn from. A long history is cut at one of every few pushes, so that neighbouring
    /// pushes get the same answer and can share it.
    /// </summary>
    public static List<PushKey> ToLearnFrom(List<PushKey> branch)
    {
        const int step = 16;
        const int maxLeftOut = 4 * step;
        if (branch.Count <= ShortHistory)
        {
            return branch;
        }

        var last = branch.FindLastIndex(branch.Count - 1, maxLeftOut, push => push.Id % step == 0);
        var count = last < 0 ? branch.Count : last + 1;
        return [.. branch.Take(count).TakeLast(TestHistory.RecommendedPushes - maxLeftOut)];
    }

    /// <param name="runsOf">A test's runs on each platform, along the <see cref="Stretch"/>.</param>
    public BranchRecord Follow(Func<long, IEnumerable<IEnumerable<TestRun>>> runsOf)
    {
        var histories = TestIds.ToDictionary(id => id, id => runsOf(id).ToList());
        var fates = _sample.ConvertAll(push => push
            .SelectMany(failure => histories[failure.TestId].Select(runs => HasLasted(failure, runs)))
            .ToList());
        var lasting = fates.Count(push => push.Contains(true));
        return new BranchRecord(_pushes, lasting, Transient: fates.Count(push => push.Contains(false)));
    }

    /// <summary>Tests with neighbouring ids tend to fail for one reason, so the two furthest apart are taken.</summary>
    private static List<PastFailure> ChooseTwo(IEnumerable<PastFailure> ofPush)
    {
        var all = ofPush.OrderBy(failure => failure.TestId).ThenBy(failure => failure.Signature.Hash).ToList();
        return all.Count == 1 ? all : [all[0], all[^1]];
    }

    /// <summary>Null where it did not follow a pass on this platform, or the test has not run since.</summary>
    private static bool? HasLasted(PastFailure failure, IEnumerable<TestRun> runs)
    {
        if (runs.FirstOrDefault(run => run.Push.Id == failure.Push.Id) is not { Push.Order: var order })
        {
            return null;
        }

        var history = PushRuns.InOrder(runs.Where(run => Math.Abs(run.Push.Order - order) <= NearbyPushes));
        var at = history.FindIndex(push => push.Push.Id == failure.Push.Id);
        if (at < 1 || history[at - 1].Pass is null || !Shows(history[at]))
        {
            return null;
        }

        if (history[at].Pass is not null)
        {
            return false;
        }

        return at + 1 < history.Count ? history[at + 1].Pass is null : null;

        bool Shows(PushRuns push) =>
            push.Runs.SelectMany(run => run.Failures).Any(each => each.Signature == failure.Signature);
    }
}
