using Logherd.Analysis.History;

namespace Logherd.Analysis.Verdicts;

/// <summary>What it takes for a failure to count as inherited.</summary>
internal enum Inheritance
{
    /// <summary>Where the baseline has no result, other pushes, platforms and tests may speak for it.</summary>
    FromHistory,

    /// <summary>This very platform failed this way on the baseline itself.</summary>
    FromBaselineOnly,

    /// <summary>The baseline is only a guess at the base, so nothing is inherited from it.</summary>
    Never,
}

/// <summary>What is known about one test that failed on a push.</summary>
/// <param name="Push">The push to judge.</param>
/// <param name="Baseline">The push before it or, for a branch, its base. Null where there is none.</param>
/// <param name="Platforms">
/// For each platform, the runs on <paramref name="Push"/> and those on the baseline's branch. Runs later than the
/// baseline are welcome, for flakiness and to speak for an untested base. A branch's own earlier pushes do not belong
/// here: what they broke is still the branch's doing.
/// </param>
internal sealed record FailureCase(PushKey Push, PushKey? Baseline, IReadOnlyList<TestHistory> Platforms)
{
    /// <summary>The push is a pull request or another branch, and the baseline is its base.</summary>
    public bool IsBranch { get; init; }

    public Inheritance Inheritance { get; init; }

    /// <summary>
    /// Pushes between the baseline and the judged push whose runs are in the histories, such as the entries ahead in a
    /// merge queue. Their code is not on the base, so their failures excuse nothing, but a pass ends an inheritance.
    /// </summary>
    public IReadOnlyList<PushKey> Between { get; init; } = [];

    /// <summary>False for the failures of a job outside any test: a build error, a leak, a crash at shutdown.</summary>
    public bool HasTest { get; init; } = true;

    public Outages Outages { get; init; } = Outages.None;

    /// <summary>Those of the project's changes if <see cref="IsBranch"/>, else of its default branch.</summary>
    public BreakageOdds Odds { get; init; } = BreakageOdds.Prior;
}
