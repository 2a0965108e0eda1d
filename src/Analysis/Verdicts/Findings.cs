using Logherd.Analysis.Flakes;
using Logherd.Analysis.History;
using static Logherd.Analysis.Wording;

namespace Logherd.Analysis.Verdicts;

/// <summary>Puts each conclusion about a symptom into words, with the runs it rests on and what to rerun.</summary>
internal sealed class Findings(FailureCase failureCase, SymptomRecord here, IReadOnlyList<SymptomRecord> all)
{
    private const int MaxLinkedFlakes = 5;

    private const string BaseIsUnknown =
        "the commit that this push forked from or was merged with is not known; fetch more history, or give --base";

    private string Baseline => failureCase.IsBranch
        ? $"the base ({failureCase.Baseline?.ShortRevision})"
        : $"the previous push ({failureCase.Baseline?.ShortRevision})";

    private PushKey[] ThisPush => [failureCase.Push];

    private PushKey[] BothPushes => failureCase.Baseline is null ? ThisPush : [failureCase.Push, failureCase.Baseline];

    private IEnumerable<TestRun> RecentFlakes => here.Flakes.TakeLast(MaxLinkedFlakes).Select(flake => flake.Run);

    private string FlakeRecord => $"{here.Flakes.Count} of {Count(here.Runs, "run")}";

    public static Finding PassedOnSameRevision(TestRun pass) => new(
        Verdict.Flaky,
        pass.PassedOnRetry ? "It failed, then passed on retry." : "It both failed and passed on this revision.",
        [pass]);

    public static Finding InfraThenPassed(TestRun pass) => new(
        Verdict.Infra, "The message points to the infrastructure, and it also passed on this revision.", [pass]);

    public Finding Infra() =>
        new(Verdict.Infra, "The message points to the machine or the network, not the code; rerun it for a result.", [])
        {
            Rerun = ThisPush,
        };

    public Finding PartOf(Outage outage)
    {
        var spread = $"{Count(outage.Tests, "test")} on {Count(outage.Pushes, "push", "pushes")}";
        return new(Verdict.Infra, $"The same error struck {spread} at about the same time; rerun it for a result.", [])
        {
            Rerun = ThisPush,
        };
    }

    public Finding RepeatedInfra(int jobs) => Unknown(
        $"The message points to the machine or the network, but it came in {jobs} jobs of this push " +
        "with no sign of a wider outage",
        [],
        BothPushes);

    public Finding TooGeneric(Finding excuse) => Unknown(
        "The job has failed with this message before, but it is too generic to show that the cause is the same",
        excuse.Runs,
        BothPushes);

    public Finding Flaky()
    {
        var latest = here.Flakes[^1].Run.Push.ShortRevision;
        var elsewhere = all.Where(other => other != here).Sum(other => other.Flakes.Count);
        var also = elsewhere == 0 ? "" : $", and in {Count(elsewhere, "run")} on other platforms";
        var evidence = $"It has flaked this way in {FlakeRecord}, most recently on {latest}{also}.";
        return new(Verdict.Flaky, evidence, [.. RecentFlakes]);
    }

    public Finding RareFlakeBesideABreakage() => Unknown(
        $"It has flaked this way in {FlakeRecord}, which is too seldom to excuse it on a push that has new failures",
        [.. RecentFlakes],
        ThisPush);

    public Finding Inherited(SymptomRecord witness)
    {
        var first = witness.Streak.Failures[0];
        var last = witness.Streak.Failures[^1];
        var where = last.Push.Id == failureCase.Baseline?.Id
            ? Baseline
            : $"an earlier push ({last.Push.ShortRevision})";
        var since = first.Push.Id == last.Push.Id ? "" : $", and has done so since {first.Push.ShortRevision}";
        var evidence = $"{Subject(witness)} already failed this way on {where}{since}.";
        return new(Verdict.Inherited, evidence, first == last ? [last] : [last, first]) { BrokenSince = first.Push };
    }

    /// <summary>It failed this way before, but nothing shows that the base has that failure.</summary>
    public Finding NotShownOnBase(SymptomRecord witness)
    {
        var last = witness.Streak.Failures[^1];
        var failed = $"{Subject(witness)} failed this way on {last.Push.ShortRevision}";
        if (failureCase.Inheritance == Inheritance.Never)
        {
            return new(Verdict.Unknown, $"{failed}, but {BaseIsUnknown}.", [last]) { Rerun = ThisPush };
        }

        var stood = here.RanOnBaseline ? "failed in another way" : "has no result";
        return Unknown($"{failed}, but on this platform it {stood} on {Baseline}", [last], [failureCase.Baseline!]);
    }

    public Finding InheritedAsShownBy(TestRun afterBase) => new(
        Verdict.Inherited,
        $"It has no result on {Baseline}, but fails this way on the next push there " +
        $"({afterBase.Push.ShortRevision}), which does not have this branch's changes.",
        [afterBase]);

    public Finding New(SymptomRecord witness)
    {
        var finding = NewSinceBaseline(witness);
        if (here.FailureBetween is not { } ahead)
        {
            return finding;
        }

        var also = $"It also fails this way on {ahead.Push.ShortRevision}, which is ahead of it and not on the base.";
        return finding with { Evidence = $"{finding.Evidence} {also}", Runs = [.. finding.Runs, ahead] };
    }

    private Finding NewSinceBaseline(SymptomRecord witness)
    {
        var isMendedBetween = failureCase.Between.Any(push => push.Id == witness.Streak.Latest?.Push.Id);
        if (here.Platform.History.AbsentFromBaseline && !isMendedBetween)
        {
            return new(Verdict.New, $"It did not run in this job on {Baseline}, and {FailsHere()}.", []);
        }

        var before = witness.Streak.Latest!.Pass ?? witness.Streak.Latest.Runs[^1];
        var stood = witness.Streak.Latest.Pass is null ? "failed in another way" : "passed";
        var flakiness = "";
        if (here.Flakes.Count > 0)
        {
            flakiness = $", which its flakes ({FlakeRecord}) do not explain";
        }
        else if (here.Platform.Flakes.IsFlaky)
        {
            flakiness = "; it is flaky, but has not flaked this way";
        }

        if (witness is { PassedAroundBase: true, PassAfterBase: { } after })
        {
            var sides = $"before ({before.Push.ShortRevision}) and after ({after.Push.ShortRevision})";
            return new(Verdict.New, $"It passed {sides} {Baseline} and {FailsHere()}{flakiness}.", [before, after]);
        }

        var where = isMendedBetween ? $"a push ahead of it ({before.Push.ShortRevision})" : Baseline;
        return new(Verdict.New, $"{Subject(witness)} {stood} on {where} and {FailsHere()}{flakiness}.", [before]);
    }

    public Finding PerhapsFlaky(SymptomRecord witness)
    {
        var elsewhere = all.FirstOrDefault(other => other.Flakes.Count > 0);
        var pushes = here.RanOnBaseline && witness.Streak.Failures.Count == 0 ? ThisPush : BothPushes;
        if (here.Flakes.Count == 0 && elsewhere is not null)
        {
            var reason = $"It has flaked this way on {elsewhere.Name}, never here";
            return Unknown(reason, [elsewhere.Flakes[^1].Run], pushes);
        }

        var flaked = Flakiness.AreConvincing(here.Flakes) ? "has flaked this way" : "may have flaked";
        var record = $"{flaked} in {FlakeRecord}";
        return Unknown($"It {FailsHere()} and {record}, which fits a flake or a breakage", [.. RecentFlakes], pushes);
    }

    public Finding PerhapsAFirstFlake(SymptomRecord witness)
    {
        var blame = New(witness);
        var doubt = failureCase.Odds.ShareOfBreakages < 0.5
            ? "In this project most first failures are gone by the next run"
            : $"It has flaked in {Count(here.Platform.Flakes.Symptoms.Count, "way")}, and this may be one more";
        return Unknown($"{blame.Evidence} {doubt}", blame.Runs, ThisPush);
    }

    public Finding FailsEveryTry() => Unknown(
        $"It has flaked this way in {FlakeRecord}, but never on every try, and it {FailsHere()}",
        [.. RecentFlakes],
        ThisPush);

    public Finding BrokenBeforeAGap()
    {
        var last = here.Streak.Latest!.Runs[^1];
        var reason = $"It did not run on {Baseline}, and was failing when it last ran, on {last.Push.ShortRevision}";
        return new(Verdict.Unknown, $"{reason}; mend it, or keep it from running.", [last]) { Rerun = ThisPush };
    }

    public Finding NotRunOnBaseline()
    {
        if (here.Streak.Latest is not { } latest)
        {
            return Unknown("There is no earlier run on this platform to compare it with", [], BothPushes);
        }

        var stood = latest.Pass is null ? "failed in another way" : "passed";
        if (failureCase.Inheritance == Inheritance.Never)
        {
            var evidence = $"It {stood} on {latest.Push.ShortRevision}, but {BaseIsUnknown}.";
            return new(Verdict.Unknown, evidence, [latest.Pass ?? latest.Runs[^1]]) { Rerun = ThisPush };
        }

        var finding = Unknown(
            $"It {stood} on {latest.Push.ShortRevision} but has no result on {Baseline}, " +
            "so a push in between may be the cause",
            [latest.Pass ?? latest.Runs[^1]],
            [failureCase.Baseline!]);
        return finding with
        {
            UntestedSince = latest.Push,
            MayBorrowExcuse = failureCase.Inheritance == Inheritance.FromHistory,
        };
    }

    private static Finding Unknown(string reason, IReadOnlyList<TestRun> runs, PushKey[] rerun)
    {
        var revisions = string.Join(" and ", rerun.Select(push => push.ShortRevision));
        return new(Verdict.Unknown, $"{reason}; rerun it on {revisions}.", runs) { Rerun = rerun };
    }

    private string Subject(SymptomRecord witness) => witness == here ? "It" : $"On {witness.Name} it";

    private string FailsHere()
    {
        var failing = all.Where(record => record.FailsThroughout).ToList();
        var runs = failing.Sum(record => record.Own.Count);
        var platforms = failing.Count > 1 ? $" on {failing.Count} platforms" : "";
        return runs > 1 ? $"fails here in {runs} runs{platforms}" : "fails here";
    }
}
