using Logherd.Analysis.Flakes;
using Logherd.Analysis.History;
using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.Verdicts;

/// <summary>Decides, for each failure of a push, whether the push caused it.</summary>
internal static class PushHealth
{
    // Excusing a breakage costs more than asking for a rerun, so an excuse has to be surer than blame.
    private const double MinChanceToBlame = 0.8;
    private const double MaxChanceToExcuse = 0.07;

    // A failure in a new way blocks in any case. All that is at stake is whether to look or to rerun first.
    private const double MinChanceToBlameFirstFailure = 1.0 / 3;

    /// <summary>
    /// Judges every failure of one push, given a case for each test that failed on it. The cases are read one at a
    /// time, so they can be loaded lazily.
    /// </summary>
    public static IReadOnlyList<Judgement> Judge(IEnumerable<FailureCase> cases)
    {
        var judgements = SharedCauses.FillGaps([.. cases.Select(FailureVariants.Split).SelectMany(JudgeTest)]);
        var brokeSomething = judgements.Any(judgement => judgement.Finding.Verdict == Verdict.New);
        return brokeSomething ? [.. judgements.Select(WithoutWeakExcuse)] : judgements;
    }

    private static Judgement WithoutWeakExcuse(Judgement judgement) =>
        judgement with { Finding = judgement.Finding.BesideABreakage ?? judgement.Finding };

    private static List<Judgement> JudgeTest(FailureCase failureCase)
    {
        var platforms = failureCase.Platforms.Select(history => new PlatformRecord(failureCase, history)).ToList();
        var judgements = new List<Judgement>();
        foreach (var platform in platforms)
        {
            var findings = platform.OwnRuns
                .SelectMany(run => run.Symptoms)
                .Distinct()
                .ToDictionary(symptom => symptom, symptom => Find(failureCase, platform, platforms, symptom));
            foreach (var run in platform.OwnRuns)
            {
                var cause = CauseOfGenericFailures(failureCase, run, findings);
                foreach (var failure in run.Failures)
                {
                    var follows = cause is not null && failure.Signature.Kind == SignatureKind.Generic;
                    var finding = follows ? cause! : findings[failure.Symptom];
                    judgements.Add(new Judgement(platform.History.Platform, run, failure, finding));
                }
            }
        }

        return judgements;
    }

    /// <summary>
    /// "Exit code 2" after a compiler error or a full disk is the same failure, and shares its verdict.
    /// </summary>
    private static Finding? CauseOfGenericFailures(
        FailureCase failureCase, TestRun run, Dictionary<Symptom, Finding> findings)
    {
        var worst = run.Symptoms
            .Where(symptom => symptom.Signature.Kind != SignatureKind.Generic)
            .Select(symptom => findings[symptom])
            .MinBy(finding => finding.Verdict);
        return !failureCase.HasTest || worst?.Verdict == Verdict.Infra ? worst : null;
    }

    private static Finding Find(
        FailureCase failureCase, PlatformRecord platform, List<PlatformRecord> platforms, Symptom symptom)
    {
        var isInfrastructure = symptom.Signature.Kind == SignatureKind.Infrastructure;
        var outage = failureCase.Outages.Of(symptom.Signature);
        if (platform.OwnPass is { } pass)
        {
            return isInfrastructure || outage is not null
                ? Findings.InfraThenPassed(pass)
                : Findings.PassedOnSameRevision(pass);
        }

        var all = platforms.ConvertAll(record => record.Of(symptom));
        var here = all[platforms.IndexOf(platform)];
        var findings = new Findings(failureCase, here, all);
        if (outage is not null && IsExplainedBy(outage, here, all, symptom))
        {
            return findings.PartOf(outage);
        }

        // A job that cannot reach a host outside any test is fetching its code or its dependencies.
        if (isInfrastructure || (symptom.Signature.Kind == SignatureKind.Network && !failureCase.HasTest))
        {
            var jobs = all.SelectMany(record => record.Own).DistinctBy(run => run.JobId).Count();
            return jobs > 1 ? findings.RepeatedInfra(jobs) : findings.Infra();
        }

        var finding = FindInHistory(failureCase, findings, here, all, symptom);
        var provesNothing = !failureCase.HasTest && symptom.Signature.Kind == SignatureKind.Generic;
        return provesNothing && !finding.BlocksGate ? findings.TooGeneric(finding) : finding;
    }

    /// <summary>A broken test can have the same message as an outage, but it fails every time and everywhere.</summary>
    private static bool IsExplainedBy(Outage outage, SymptomRecord here, List<SymptomRecord> all, Symptom symptom)
    {
        var failing = all.Where(record => record.FailsThroughout).ToList();
        var jobs = failing.SelectMany(record => record.Own).DistinctBy(run => run.JobId).Count();
        return symptom.Signature.Kind switch
        {
            SignatureKind.Infrastructure => true,
            SignatureKind.Network => outage.RecoveredTests > 0 || (jobs == 1 && here.Streak.Failures.Count == 0),
            _ => jobs == 1,
        };
    }

    private static Finding FindInHistory(
        FailureCase failureCase, Findings findings, SymptomRecord here, List<SymptomRecord> all, Symptom symptom)
    {
        var witness = ChooseWitness(here, all);
        var failedBefore = witness.Streak.Failures.Count > 0;
        var chances = Explanations.Weigh(here, all, witness, failureCase.Odds);
        var mayInherit = failureCase.Inheritance switch
        {
            Inheritance.FromHistory => true,
            Inheritance.FromBaselineOnly => here.FailedOnBaseline,
            _ => false,
        };

        if (chances.BrokenHere >= MinChanceToBlame)
        {
            return Blame(failureCase, findings, here, all, witness);
        }

        if (chances.BrokenHere <= MaxChanceToExcuse)
        {
            // Where an earlier breakage would be no excuse, flakes have to explain the failure by themselves.
            var fitsFlakes = mayInherit || !failedBefore
                ? chances.Flake > chances.BrokenBefore
                : chances.Flake >= 1 - MaxChanceToExcuse;
            var isFlake = fitsFlakes && IsKnownFlake(here, all, witness);
            if (isFlake && !here.OutlastsItsFlakes)
            {
                var isWeak = chances.BrokenHereToo > MaxChanceToExcuse;
                return findings.Flaky() with { BesideABreakage = isWeak ? findings.RareFlakeBesideABreakage() : null };
            }

            if (failedBefore)
            {
                return mayInherit ? findings.Inherited(witness) : findings.NotShownOnBase(witness);
            }

            if (isFlake)
            {
                return findings.FailsEveryTry();
            }
        }

        if (chances.Flake > MaxChanceToExcuse || failedBefore)
        {
            return findings.PerhapsFlaky(witness);
        }

        // Two changes that break one test with one specific message are all but certainly the same change.
        return mayInherit && here.FailureAfterBase is { } later && symptom.Signature.Kind == SignatureKind.Specific
            ? findings.InheritedAsShownBy(later)
            : findings.NotRunOnBaseline();
    }

    private static bool IsKnownFlake(SymptomRecord here, List<SymptomRecord> all, SymptomRecord witness)
    {
        var pushesInARow = witness.Streak.Failures.DistinctBy(run => run.Push.Id).Count() + 1;
        return here.Flakes.Count > 0
            && pushesInARow < Flakiness.PushesOfABreakage
            && Flakiness.AreConvincing([.. all.SelectMany(record => record.Flakes)]);
    }

    /// <summary>Neither known flakes nor an earlier push explain it, so it blocks, though it may not be new.</summary>
    private static Finding Blame(
        FailureCase failureCase, Findings findings, SymptomRecord here, List<SymptomRecord> all, SymptomRecord witness)
    {
        if (here.Platform.History.AbsentFromBaseline)
        {
            var wasBroken = !failureCase.IsBranch && here.Streak.Latest is { Pass: null };
            return wasBroken ? findings.BrokenBeforeAGap() : findings.New(witness);
        }

        var mayBeFirstFlake = failureCase.HasTest
            && Explanations.OfFirstFailure(here, all, failureCase.Odds) < MinChanceToBlameFirstFailure;
        return mayBeFirstFlake ? findings.PerhapsAFirstFlake(witness) : findings.New(witness);
    }

    /// <summary>
    /// Where the baseline did not run the test here, a platform with the same symptom may have run it.
    /// </summary>
    private static SymptomRecord ChooseWitness(SymptomRecord here, List<SymptomRecord> all)
    {
        var speaksForItself = here.RanOnBaseline || here.PassedAroundBase || here.Streak.Failures.Count > 0;
        if (speaksForItself || here.Platform.History.AbsentFromBaseline)
        {
            return here;
        }

        // A breakage that this platform has passed through is not the one it has now.
        var lastPass = here.Streak.LastPass?.Push;
        var alreadyBroken = all.Find(other =>
            other.Platform.OwnPass is null &&
            other.Streak.Failures.Count > 0 &&
            (lastPass is null || other.Streak.Failures[0].Push.IsAfter(lastPass)));
        var newlyBroken = all.Find(other =>
            other.FailsThroughout && other.RanOnBaseline && other.Streak.Failures.Count == 0);
        return newlyBroken ?? alreadyBroken ?? here;
    }
}
