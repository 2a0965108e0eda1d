using Logherd.Analysis.Flakes;

namespace Logherd.Analysis.Verdicts;

/// <summary>The chances of the three explanations for a failure. They add up to 1.</summary>
internal readonly record struct Explanations(double Flake, double BrokenHere, double BrokenBefore)
{
    // The chance that any one push breaks a given test with a symptom that the test also shows when it flakes.
    private const double BreakageChance = 0.0005;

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
    public static Explanations Weigh(SymptomRecord here, IReadOnlyList<SymptomRecord> all, SymptomRecord witness)
    {
        var earlier = witness.Streak.Failures;
        var chances = OddsOn(here, all).ChanceOfFailing([.. earlier, .. here.Own]);

        // A breakage can have begun on any push of the streak, if the failures before that push were flakes.
        var brokenHere = BreakageChance * chances[earlier.Count];
        var isBaselineKnown =
            witness.RanOnBaseline || witness.PassedAroundBase || here.Platform.History.AbsentFromBaseline;
        var brokenBefore = isBaselineKnown ? 0 : brokenHere;
        for (var i = 0; i < earlier.Count; i++)
        {
            if (i == 0 || earlier[i].Push.Id != earlier[i - 1].Push.Id)
            {
                brokenBefore += BreakageChance * chances[i];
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
