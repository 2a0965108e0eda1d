using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.Verdicts;

/// <summary>
/// One change often breaks several tests with the same message. Where one of them has no result on the baseline,
/// another that does can tell when the breakage began.
/// </summary>
internal static class SharedCauses
{
    public static IReadOnlyList<Judgement> FillGaps(List<Judgement> judgements)
    {
        var dated = judgements
            .Where(judgement => judgement.Failure.Signature.Kind == SignatureKind.Specific)
            .Where(judgement => judgement.Finding.Verdict is Verdict.New or Verdict.Inherited)
            .GroupBy(judgement => judgement.Failure.Signature)
            .ToDictionary(group => group.Key, group => group.MinBy(judgement => judgement.Finding.Verdict)!);
        return judgements.ConvertAll(judgement =>
            judgement.Finding.UntestedSince is { } lastRun &&
            dated.TryGetValue(judgement.Failure.Signature, out var other) &&
            FailureVariants.AreAlike(judgement.Failure, other.Failure)
                ? judgement with { Finding = Borrow(other.Finding, judgement.Finding, lastRun) ?? judgement.Finding }
                : judgement);
    }

    private static Finding? Borrow(Finding other, Finding own, PushKey lastRun)
    {
        var gap = $"It last ran on {lastRun.ShortRevision}, but another test";
        if (other.Verdict == Verdict.New)
        {
            return new(Verdict.New, $"{gap} began to fail with the same message on this push.", other.Runs);
        }

        // A breakage that this test has passed through is not the one it has now.
        return own.MayBorrowExcuse && other.BrokenSince is { } since && since.IsAfter(lastRun)
            ? new(Verdict.Inherited, $"{gap} began to fail with the same message on {since.ShortRevision}.", other.Runs)
            : null;
    }
}
