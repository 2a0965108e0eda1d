using Logherd.Analysis.History;

namespace Logherd.Analysis.Verdicts;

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

    /// <summary>False for the failures of a job outside any test: a build error, a leak, a crash at shutdown.</summary>
    public bool HasTest { get; init; } = true;

    public Outages Outages { get; init; } = Outages.None;
}
