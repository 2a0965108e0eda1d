using Logherd.Analysis.History;

namespace Logherd.Analysis.Flakes;

/// <summary>Why a failure counts as a flake.</summary>
internal enum FlakeProof
{
    PassedOnRetry,
    PassedOnSameRevision,

    /// <summary>
    /// It lies between passes. The weakest sign: a change that was backed out at once looks the same.
    /// </summary>
    Scattered,
}

internal sealed record Flake(TestRun Run, FlakeProof Proof);

/// <summary>The flakes that show one symptom, oldest first.</summary>
internal sealed record FlakySymptom(Symptom Symptom, IReadOnlyList<Flake> Flakes, Rate Rate);

/// <summary>Failures in a row that chance does not explain.</summary>
/// <param name="Runs">Oldest first.</param>
/// <param name="FixedBy">The push on which the test passed again, if it has.</param>
internal sealed record Breakage(IReadOnlyList<TestRun> Runs, PushKey? FixedBy);

/// <summary>How flaky one test is on one platform.</summary>
/// <param name="Rate">Flakes among its runs, without the runs in which it or the machine was broken.</param>
/// <param name="Flakes">Oldest first.</param>
/// <param name="Symptoms">The most frequent first.</param>
/// <param name="Breakages">Oldest first.</param>
internal sealed record FlakinessReport(
    Rate Rate,
    IReadOnlyList<Flake> Flakes,
    IReadOnlyList<FlakySymptom> Symptoms,
    IReadOnlyList<Breakage> Breakages)
{
    public bool IsFlaky => Flakiness.AreConvincing(Flakes);

    public IReadOnlyList<Flake> FlakesShowing(Symptom symptom) =>
        Symptoms.FirstOrDefault(flaky => flaky.Symptom == symptom)?.Flakes ?? [];
}
