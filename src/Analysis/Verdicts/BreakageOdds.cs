namespace Logherd.Analysis.Verdicts;

/// <summary>How often a project's changes failed in a way that its default branch has not.</summary>
/// <param name="Pushes">The pushes of pull requests and other branches.</param>
/// <param name="Failing">Those with such a failure.</param>
internal readonly record struct ChangeRecord(int Pushes, int Failing)
{
    /// <summary>The latest changes to go by.</summary>
    public const int MaxPushes = 200;

    public static ChangeRecord Count(int pushes, IEnumerable<PastFailure> failures, IEnumerable<PastFailure> onBranch)
    {
        var known = onBranch.Select(failure => (failure.TestId, failure.Signature)).ToHashSet();
        var unseen = failures.Where(failure => !known.Contains((failure.TestId, failure.Signature)));
        return new ChangeRecord(pushes, unseen.DistinctBy(failure => failure.Push.Id).Count());
    }
}

/// <summary>How a project's pushes come to fail in a way that is new. Both figures are chances for one push.</summary>
/// <param name="Breakage">It breaks a test.</param>
/// <param name="FirstFlake">A test flakes on it in a way in which it never has.</param>
internal sealed record BreakageOdds(double Breakage, double FirstFlake)
{
    // Until its own history says otherwise, a project is taken to break things this often, and never to flake.
    // That belief weighs as much as five breakages, so a few early flakes do not unsettle it.
    private const double PriorBreakage = 1.0 / 6;
    private const double PriorPushes = 30;

    /// <summary>For a project with no history.</summary>
    public static BreakageOdds Prior { get; } = new(PriorBreakage, 0);

    /// <summary>The chance that a failure of a kind not seen before is a breakage.</summary>
    public double ShareOfBreakages => Breakage / (Breakage + FirstFlake);

    public static BreakageOdds OfDefaultBranch(BranchRecord branch)
    {
        // A breakage that the next push mends looks like a flake. As many are taken to be mended at once as last.
        var mendedAtOnce = Math.Min(branch.Lasting, branch.Transient);
        var pushes = branch.Pushes + PriorPushes;
        return new BreakageOdds(
            (branch.Lasting + mendedAtOnce + (PriorBreakage * PriorPushes)) / pushes,
            (branch.Transient - mendedAtOnce) / pushes);
    }

    /// <summary>
    /// A change's next push is meant to mend it, so what lasts says nothing there. But tests flake on changes as they
    /// do on the default branch, and the failures beyond that are breakages.
    /// </summary>
    public static BreakageOdds OfChanges(BranchRecord branch, ChangeRecord changes)
    {
        var merged = OfDefaultBranch(branch);
        var breakages = Math.Max(0, changes.Failing - (merged.FirstFlake * changes.Pushes));
        var rate = (breakages + (PriorBreakage * PriorPushes)) / (changes.Pushes + PriorPushes);

        // What has been through review is no worse than what has not.
        return merged with { Breakage = Math.Max(rate, merged.Breakage) };
    }
}
