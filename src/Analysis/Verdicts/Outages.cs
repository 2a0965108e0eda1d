using Logherd.Analysis.Signatures;

namespace Logherd.Analysis.Verdicts;

/// <summary>A failure of any test and push, from a job that ran at about the same time as those being judged.</summary>
/// <param name="Signature">The signature of its message.</param>
/// <param name="TestId">Its test; for a failure outside any test, any number that stands for the job's name.</param>
/// <param name="PushId">Its push.</param>
/// <param name="PassedOnSameRevision">The test also passed on that push and platform.</param>
internal readonly record struct Sighting(Signature Signature, long TestId, long PushId, bool PassedOnSameRevision);

/// <summary>How far a signature has spread, and how many of its tests passed when they were run again.</summary>
internal sealed record Outage(int Tests, int Pushes, int RecoveredTests);

/// <summary>The signatures that struck many tests at once, whatever code they ran.</summary>
internal sealed class Outages
{
    public const int MinTests = 3;

    private readonly Dictionary<Signature, Outage> _bySignature;

    private Outages(Dictionary<Signature, Outage> bySignature) => _bySignature = bySignature;

    public static Outages None { get; } = new([]);

    /// <summary>Looks through the failures of a short time, such as the hour around a push's jobs.</summary>
    public static Outages Find(IEnumerable<Sighting> sightings)
    {
        var outages = new Dictionary<Signature, Outage>();
        foreach (var group in sightings.GroupBy(sighting => sighting.Signature))
        {
            var pushes = group.DistinctBy(sighting => sighting.PushId).Count();
            var recovered = CountTests(group.Where(sighting => sighting.PassedOnSameRevision));
            var spread = new Outage(CountTests(group), pushes, recovered);
            var struckOnce = group
                .GroupBy(sighting => sighting.TestId, sighting => sighting.PushId)
                .Count(pushesOfTest => pushesOfTest.Distinct().Count() == 1);
            if (IsOutage(group.Key.Kind, spread, movesOn: pushes > 1 && struckOnce >= MinTests))
            {
                outages.Add(group.Key, spread);
            }
        }

        return new Outages(outages);
    }

    public Outage? Of(Signature signature) => _bySignature.GetValueOrDefault(signature);

    // One bad commit also fails many tests alike. But they are the same tests push after push, and no rerun passes.
    private static bool IsOutage(SignatureKind kind, Outage spread, bool movesOn) => kind switch
    {
        SignatureKind.Generic => false,
        SignatureKind.Specific => spread.RecoveredTests >= MinTests,
        SignatureKind.Network => movesOn || (spread.Tests >= MinTests && spread.RecoveredTests > 0),
        _ => spread.Tests >= MinTests && (spread.Pushes > 1 || spread.RecoveredTests > 0),
    };

    private static int CountTests(IEnumerable<Sighting> sightings) =>
        sightings.DistinctBy(sighting => sighting.TestId).Count();
}
