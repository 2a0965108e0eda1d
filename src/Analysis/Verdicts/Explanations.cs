using Logherd.Analysis.Flakes;

namespace Logherd.Analysis.Verdicts;

/// <summary>The chances of the three explanations for a failure. They add up to 1.</summary>
internal readonly record struct Explanations(double Flake, double BrokenHere, double BrokenBefore)
{
    // The share of breaking pushes that break a given test with a symptom that the test also shows when it flakes.
    private const double BreakagesLikeAFlake = 0.003;

    // How many of a test's own first failures weigh as much as the record of its whole project.
    private const double ProjectWeight = 4;

    // How much each further failing run or platform favours a breakage over a flake that has no rate yet.
    private const double WeightOfAnotherRun = 4;

    // The share of breakages that spare some platform. A pass elsewhere counts against a breakage by this much.
    private const double BreakagesOfOnePlatform = 0.3;

    // What a run on another platform is worth, next to one on the platform in question.
    private const double OtherPlatformWeight = 0.25;

    // How much likelier a push is to have broken a test, once it is known to have broken another.
    private const double BreakagesComeTogether = 3;

    /// <summary><see cref="BrokenHere"/>, for a push that broke something else.</summary>
    public double BrokenHereToo =>
        BrokenHere * BreakagesComeTogether / (Flake + BrokenBefore + (BrokenHere * BreakagesComeTogether));

    /// <summary>Applies Bayes' rule to the failures since the test last passed.</summary>
    /// <param name="here">The platform in question.</param>
    /// <param name="all">Every platform, that one included.</param>
    /// <param name="witness">The platform that tells best how the test stood at the baseline.</param>
    /// <param name="odds">The project's.</param>
    public static Explanations Weigh(
        SymptomRecord here, IReadOnlyList<SymptomRecord> all, SymptomRecord witness, BreakageOdds odds)
    {
        var breakageChance = odds.Breakage * BreakagesLikeAFlake;
        var earlier = witness.Streak.Failures;
        var chances = OddsOn(here, all).ChanceOfFailing([.. earlier, .. here.Own]);

        // A breakage can have begun on any push of the streak, if the failures before that push were flakes.
        var brokenHere = breakageChance * chances[earlier.Count];
        var isBaselineKnown =
            witness.RanOnBaseline || witness.PassedAroundBase || here.Platform.History.AbsentFromBaseline;
        var brokenBefore = isBaselineKnown ? 0 : brokenHere;
        for (var i = 0; i < earlier.Count; i++)
        {
            if (i == 0 || earlier[i].Push.Id != earlier[i - 1].Push.Id)
            {
                brokenBefore += breakageChance * chances[i];
            }
        }

        // One breakage explains the same failure on several platforms. Flakes would have to coincide.
        var flake = chances[^1];
        foreach (var other in all.Where(other => other != here && other.FailsThroughout))
        {
            flake *= OddsOn(other, all).ChanceOfFailing(other.Own)[^1];
        }

        if (all.Any(other => other.Platform.OwnPass is not null))
        {
            flake /= BreakagesOfOnePlatform;
        }

        var total = flake + brokenHere + brokenBefore;
        return new Explanations(flake / total, brokenHere / total, brokenBefore / total);
    }

    /// <summary>
    /// A symptom that is no known flake has no rate to go by. This is the chance that it is a breakage and not a first
    /// flake, going by what became of the project's other first failures, and of the test's own.
    /// </summary>
    public static double OfFirstFailure(SymptomRecord here, IReadOnlyList<SymptomRecord> all, BreakageOdds odds)
    {
        var record = here.Platform.Flakes;
        var breakages = record.Breakages.Count(breakage => breakage.FixedBy is not null)
            + (ProjectWeight * odds.ShareOfBreakages);
        var flakes = here.Platform.OneOffFlakes + (ProjectWeight * (1 - odds.ShareOfBreakages));
        var furtherRuns = all.Where(other => other.FailsThroughout).Sum(other => other.Own.Count) - 1;
        return breakages / (breakages + (flakes / Math.Pow(WeightOfAnotherRun, furtherRuns)));
    }

    private static FlakeOdds OddsOn(SymptomRecord platform, IReadOnlyList<SymptomRecord> all)
    {
        double Weight(SymptomRecord record) => record == platform ? 1 : OtherPlatformWeight;

        // A platform that never shows the symptom says nothing about its rate on one that does.
        var relevant = all.Where(record => record == platform || record.Flakes.Count > 0).ToList();
        return new FlakeOdds(
            relevant.Sum(record => Weight(record) * record.Flakes.Count),
            relevant.Sum(record => Weight(record) * record.Runs));
    }
}
